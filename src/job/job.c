#include "job/job.h"

#include <fcntl.h>
#include <unistd.h>

#include "core/cancel.h"
#include "job/files.h"
#include "job/port_notes.h"
#include "job/trace_file.h"
#include "line/port.h"
#include "line/wait.h"
#include "report/watcher.h"

/* For what a device prints just after a transfer. U-Boot takes 0.25 s. */
#define VERDICT_QUIET (500 * MILLISECOND)
#define VERDICT_LIMIT (2 * SECOND)
#define REASON_QUIET (100 * MILLISECOND)

enum {
    /* Of the device's text, for an expect that has yet to begin. */
    INPUT_KEPT = 256 * 1024
};

struct job {
    struct plan *plan;
    struct console *console;
    struct problem problem;
    struct job_files files;
    struct line line;
    struct watcher watcher;
    struct observer observer, reports;
    struct stream stream;
    struct step *step; /* in progress */
    enum result result;
};

/* Otherwise the first file opened would become standard error, or the line. */
static bool occupy_standard_fds(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            return false;
    return true;
}

static void observe(void *context, const struct event *event)
{
    struct job *job = context;

    if (event->kind == EVENT_FILE_SKIPPED)
        source_note_skipped(&job->files.source);
    job->reports.notify(job->reports.context, event);
}

/* A later problem is then reported as that step's. */
static void enter_step(struct job *job, struct step *step)
{
    job->step = step;
    job->problem.script = job->plan->script;
    job->problem.line = step->script_line;
}

static bool check_files(struct job *job)
{
    for (size_t i = 0; i < job->plan->step_count; i++) {
        enter_step(job, &job->plan->steps[i]);
        if (!job_files_check(&job->files, job->plan->steps, i))
            return false;
    }
    job->problem.script = NULL;
    return true;
}

/* USB bootloaders appear late. */
static bool await_port(struct job *job)
{
    const struct line_options *line = &job->plan->line;

    if (line->name == NULL || line_is_network(line->name) ||
        line->appear_wait == 0 || !port_is_missing(line->name))
        return true;
    if (progress_says_waiting(&job->watcher.progress))
        console_say(job->console, "waiting for %s to appear", line->name);
    if (port_await(line->name, line->appear_wait))
        return true;
    return problem_set(&job->problem, "%s: interrupted", line->name);
}

/* The trace comes first, as opening a port can reset a board. */
static bool open_line(struct job *job)
{
    const struct plan *plan = job->plan;
    FILE *trace = NULL;

    if (plan->trace != NULL) {
        trace = trace_file_open(plan, job->files.sink.target.part.path,
                                &job->problem);
        if (trace == NULL)
            return false;
    }
    if (!await_port(job) || !line_open(&job->line, &plan->line, &job->problem))
        return false;
    if (trace == NULL)
        return true;
    if (line_shares(&job->line, fileno(trace))) {
        (void)line_close(&job->line, false);
        return problem_misuse(
            &job->problem, "%s: the trace would go down the line", plan->trace);
    }
    trace_start(&job->watcher.trace, trace, clock_now());
    return true;
}

static void announce_transfer(struct job *job, const struct step *step)
{
    struct tally *tally = &job->watcher.tally;
    const bool muted = job->console->muted;

    if (step->kind == STEP_SEND) {
        tally->batch_files = step->files.count;
        tally->batch_size = step->total_size;
    } else if (step->files.count == 1) {
        (void)snprintf(tally->name, sizeof tally->name, "%s",
                       step->files.paths[0]);
    }
    /* Someone who typed the command at this terminal still needs a word. */
    job->console->muted = muted && !step->settings.keyboard;
    progress_waiting(&job->watcher.progress, job->line.link.baud);
    job->console->muted = muted;
    if (step->kind == STEP_RECEIVE && step->settings.zmodem.used &&
        job->plan->report.lrzsz && !job->plan->report.quiet)
        console_wake_terminal(job->console);
}

static bool control_line(void *line, enum line_control control, uint32_t value)
{
    return line_control(line, control, value);
}

static void begin_step(struct job *job, struct step *step)
{
    struct watcher *watcher = &job->watcher;

    enter_step(job, step);
    step->settings.line_is_ours = job->line.ours;
    step->settings.keyboard = line_is_keyboard(&job->line);
    step_begin(step, watcher);
    watcher->options.stored =
        step->kind == STEP_RECEIVE ? &job->files.sink.stored : NULL;
    if (step->words != NULL)
        trace_step(&watcher->trace, clock_now(), step->script_line,
                   step->words);
    if (step->kind == STEP_EXPECT)
        progress_expecting(&watcher->progress);
}

static enum result run_step(struct job *job, struct step *step)
{
    struct step_tools tools = {.line = &job->line, .control = control_line};
    enum result result = RESULT_OK;

    begin_step(job, step);
    if (!job_files_open(&job->files, step, &tools))
        return RESULT_FILE;
    if (step_is_transfer(step))
        announce_transfer(job, step);
    do
        result = step_run(step, &job->stream, &tools);
    while (result == RESULT_OK && job_files_remain(&job->files, step));
    return result;
}

/* For a transfer that is not the last step, whose report waits for the line. */
static void finish_early_step(struct job *job, const struct step *next)
{
    /* A boot ROM's second stage rightly prompts as soon as the first is in. */
    job->watcher.evidence.more_wanted &= next->kind != STEP_SEND;
    watcher_conclude(&job->watcher, RESULT_OK, 0, &job->problem);
    job_files_finish(&job->files, job->step);
}

static bool ends_with_text(const struct plan *plan)
{
    size_t last = plan->step_count - 1;

    while (last > 0 && (plan->steps[last].kind == STEP_SLEEP ||
                        plan->steps[last].kind == STEP_CONTROL))
        last--;
    return plan->steps[last].kind == STEP_TYPE;
}

/* No answer shows that such text has arrived, so it is seen off the line. */
static enum result deliver_text(struct job *job)
{
    const micros timeout = job->step->settings.timeout;

    if (!line_deliver(&job->line, job->stream.drained_at))
        return RESULT_LINE_STUCK;
    /* A plain close resets the connection, and the server drops its queue. */
    if (line_half_close(&job->line))
        dialog_listen(&job->stream, timeout, timeout);
    return RESULT_OK;
}

static enum result run_steps(struct job *job)
{
    static uint8_t input[INPUT_KEPT];
    const struct plan *plan = job->plan;
    enum result result = RESULT_OK;

    job->stream = (struct stream){.link = &job->line.link,
                                  .observer = &job->observer,
                                  .input = input,
                                  .capacity = sizeof input};
    /* Messages wait, if they would go down the line. */
    job->console->muted = line_shares(&job->line, STDERR_FILENO);
    job->watcher.options.has_port = job->line.has_port;
    port_notes_warn(&job->line, plan, job->console);
    cancel_drop_stale(&job->stream,
                      job->line.ours && plan->steps[0].kind == STEP_RECEIVE);
    for (size_t i = 0; i < plan->step_count && result == RESULT_OK; i++) {
        if (i > 0 && step_is_transfer(job->step))
            finish_early_step(job, &plan->steps[i]);
        result = run_step(job, &plan->steps[i]);
    }
    if (result == RESULT_OK && step_is_transfer(job->step) &&
        plan->report.verbose && job->line.ours)
        dialog_listen(&job->stream, VERDICT_QUIET, VERDICT_LIMIT);
    if (result == RESULT_OK && ends_with_text(plan))
        result = deliver_text(job);
    /* Show the rest of the device's error message. */
    if (result == RESULT_TEXT_UNWANTED)
        dialog_listen(&job->stream, REASON_QUIET, VERDICT_QUIET);
    return result;
}

static enum status conclude(struct job *job, enum result result)
{
    struct console *console = job->console;

    if (result != RESULT_OK)
        port_notes_take(&job->line, &job->watcher);
    const bool restored = line_close(&job->line, result == RESULT_OK);

    if (result != RESULT_OK && signal_caught() != 0)
        result = RESULT_INTERRUPTED;
    /* Our prompts may stand on the current row. */
    console->streaming |=
        console->muted && job->step->settings.keyboard && result != RESULT_OK;
    console->muted = false;
    job->result = result;
    watcher_conclude(&job->watcher, result, job->line.link.baud, &job->problem);
    if (result == RESULT_OK || result == RESULT_SKIPPED_THERE)
        job_files_finish(&job->files, job->step);
    /* Neither changes whether the file arrived, so neither sets the status. */
    if (!restored)
        console_say(console, "%s: could not restore its settings",
                    job->line.name);
    if (!trace_finish(&job->watcher.trace, clock_now(), (int)status_of(result)))
        console_say(console, "%s: could not write the whole trace",
                    job->plan->trace);
    return status_of(result);
}

static enum status run(struct job *job)
{
    if (!occupy_standard_fds() || !signals_catch()) {
        problem_errno(&job->problem, "cannot start");
    } else if (wait_for(NO_FD, false, clock_now() + job->plan->startup_delay) !=
               LINK_TIMEOUT) {
        return STATUS_FAILED;
    } else if (check_files(job) && open_line(job)) {
        return conclude(job, run_steps(job));
    }
    console_complain(job->console, &job->problem);
    return job->problem.misuse ? STATUS_USAGE : STATUS_IO;
}

struct outcome job_run(struct plan *plan, struct console *console)
{
    static struct job job;

    job.plan = plan;
    job.console = console;
    job.files.source.fd = -1;
    job.files.console = console;
    job.files.problem = &job.problem;
    job.observer = (struct observer){.context = &job, .notify = observe};
    job.reports = watcher_init(&job.watcher, &plan->report, console);
    job.watcher.file_problem = &job.problem;
    const enum status status = run(&job);

    job_files_close(&job.files);
    return (struct outcome){status, job.result, job.files.skipped,
                            job.watcher.options.zmodem};
}
