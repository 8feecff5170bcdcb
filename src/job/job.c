/*
 * Runs a job from start to finish. It opens the logs, checks the files, opens
 * the line, runs each step in turn, and then closes the line and reports the
 * result.
 */
#include "job/job.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "job/files.h"
#include "job/logs.h"
#include "job/report.h"
#include "line/driver.h"
#include "line/line.h"
#include "line/port.h"
#include "line/wait.h"

/*
 * With -v, the job listens for what the device prints just after a transfer,
 * until the device has been quiet for VERDICT_QUIET, or for VERDICT_LIMIT in
 * all. U-Boot takes 0.25 s to print its message.
 */
#define VERDICT_QUIET (500 * MILLISECOND)
#define VERDICT_LIMIT (2 * SECOND)
/* After a --fail text, this much silence ends the device's error message. */
#define REASON_QUIET (100 * MILLISECOND)

enum {
    /*
     * The input buffer keeps this much of the device's text, so that a later
     * expect step can still search it.
     */
    INPUT_KEPT = 256 * 1024,
    /*
     * This much sent data is kept in order to recognise its echo. The older
     * half is dropped when the buffer fills, and the other half is still more
     * than a driver or a pair of ptys can queue.
     */
    SENT_KEPT = 128 * 1024
};

struct job {
    struct plan *plan;
    struct console *console;
    struct problem problem;
    struct job_files files;
    struct line line;
    struct report report;
    struct logs logs;
    struct observer observer;
    struct device_text text;
    struct stream stream;
    /* This step is the one being checked or run. */
    struct step *step;
    struct outcome outcome;
};

/*
 * Opens /dev/null on each standard descriptor that is closed. Otherwise the
 * next file to be opened would take that descriptor, and would be used as
 * standard error or as the line.
 */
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
    if (event->kind == EVENT_FELL_BACK)
        job->outcome.in_zmodem = false;
    trace_note(&job->logs.trace, event);
    report_note(&job->report, event);
}

/*
 * Makes `step` the current step, so that any later problem is reported with its
 * line number in the script.
 */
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

/*
 * If -w was given, waits for a port that does not exist yet. The port of a USB
 * bootloader appears late, and so does the socket of a virtual machine. Returns
 * false only if a signal interrupts the wait.
 */
static bool await_port(struct job *job)
{
    const struct line_options *line = &job->plan->line;

    if (line->name == NULL || line_is_network(line->name) ||
        line_is_unix(line->name) || line->appear_wait == 0 ||
        !port_is_missing(line->name))
        return true;
    report_awaiting_port(&job->report);
    if (!port_await(line->name, line->appear_wait))
        return problem_set(&job->problem, "%s: interrupted", line->name);
    return true;
}

static bool open_line(struct job *job)
{
    const struct plan *plan = job->plan;

    if (!line_check_name(plan->line.name, &job->problem) || !await_port(job) ||
        !line_open(&job->line, &plan->line, &job->problem))
        return false;
    if (logs_start_trace(&job->logs, &job->line, &job->problem))
        return true;
    (void)line_close(&job->line, false);
    return false;
}

static bool control_line(void *line, enum line_control control, uint32_t value)
{
    return line_control(line, control, value);
}

static bool was_ctrl_c(void)
{
    return signal_caught() == SIGINT;
}

static void warn_of_ineffective_options(const struct job *job)
{
    const struct plan *plan = job->plan;
    const struct tty_options *wanted = &plan->line.tty;
    const struct line *line = &job->line;
    const char *name = line->ours ? "this line" : line->name;
    const char *driver =
        wanted->rtscts ? driver_ignoring_rtscts(line->fds.out) : NULL;

    if (driver != NULL)
        console_warn(
            job->console,
            "warning: --rtscts has no effect, as the driver %s ignores it",
            driver);
    if (line->has_port)
        return;
    if (wanted->rtscts)
        console_warn(job->console, "warning: --rtscts has no effect on %s; %s",
                     name, line_port_hint(line));
    if (wanted->baud != BAUD_KEEP && !wanted->baud_is_default && line->ours &&
        !plan->report.quiet && !plan->uses_xonxoff)
        console_warn(job->console,
                     "warning: -b only tells how long blocks take on %s; %s",
                     name, line_port_hint(line));
}

static enum result run_step(struct job *job, struct step *step)
{
    struct step_tools tools = {.stream = &job->stream,
                               .line = &job->line,
                               .control = control_line,
                               .was_ctrl_c = was_ctrl_c};
    enum result result = RESULT_OK;

    enter_step(job, step);
    step->settings.line_is_ours = job->line.ours;
    step->settings.line_is_port = job->line.is_serial_port;
    step->settings.ends_job =
        step == &job->plan->steps[job->plan->step_count - 1];
    step->settings.is_own_terminal = line_is_keyboard(&job->line);
    job->outcome.in_zmodem = step->settings.zmodem.used;
    if (step->words != NULL)
        trace_step(&job->logs.trace, clock_now(), step->script_line,
                   step->words);
    report_begin_step(&job->report, step);
    if (!job_files_open(&job->files, step, &tools))
        return RESULT_FILE_FAILED;
    report_waiting(&job->report, job->line.link.baud);
    do
        result = step_run(step, &tools);
    while (result == RESULT_OK && job_files_remain(&job->files, step));
    return result;
}

/*
 * Returns whether the last step types text, leaving aside any final steps that
 * only sleep or change the line's settings.
 */
static bool ends_with_text(const struct plan *plan)
{
    size_t last = plan->step_count - 1;

    while (last > 0 && plan->steps[last].type->is_silent)
        last--;
    return plan->steps[last].type->sends_text;
}

/*
 * Waits until typed text has left the line, since the device sends no
 * acknowledgement for it.
 */
static enum result deliver_text(struct job *job)
{
    if (!line_await_output(&job->line, job->stream.drained_at))
        return RESULT_LINE_STUCK;
    dialog_await_server_quietly(&job->stream);
    stream_notify(&job->stream, (struct event){.kind = EVENT_DRAINED});
    return signal_caught() != 0 ? RESULT_INTERRUPTED : RESULT_OK;
}

/*
 * Decides how much to discard of the input that is waiting when the job starts.
 * A sender needs a prompt that has already arrived, and a capture needs any
 * text, so they discard input only up to an old cancel. A receiver that has
 * just opened its own port discards everything, since nothing sent earlier can
 * be meant for it.
 */
static enum stale stale_input(const struct job *job)
{
    const struct step *first = job->plan->steps;

    if (job->line.ours && step_is_receive(first))
        return STALE_EVERYTHING;
    return first->type->is_transfer ? STALE_ANY_CANCEL : STALE_FULL_CANCEL;
}

static enum result run_steps(struct job *job)
{
    static uint8_t input[INPUT_KEPT];
    static uint8_t sent[SENT_KEPT];
    const struct plan *plan = job->plan;
    enum result result = RESULT_OK;

    job->stream =
        (struct stream){.link = &job->line.link,
                        .observer = &job->observer,
                        .text = &job->text,
                        .input = input,
                        .capacity = sizeof input,
                        .data_echo = {.sent = sent, .capacity = sizeof sent}};
    report_line_opened(&job->report, job->line.has_port,
                       line_shares(&job->line, STDERR_FILENO));
    warn_of_ineffective_options(job);
    stream_drop_stale(&job->stream, stale_input(job));
    for (size_t i = 0; i < plan->step_count && result == RESULT_OK; i++) {
        /*
         * Each step is reported just before the next step begins. conclude()
         * reports the last step, once the line is closed.
         */
        if (i > 0 && job->step->type->flow != FLOW_NONE) {
            report_conclude(&job->report, RESULT_OK, 0, NULL);
            job_files_finish(&job->files, job->step);
        }
        /* Ctrl-C ends a capture successfully, but no further step may run. */
        result = job->stream.end == RESULT_INTERRUPTED
                     ? RESULT_INTERRUPTED
                     : run_step(job, &plan->steps[i]);
    }
    /* Text that a failed paste has left queued must not reach the device. */
    if (result != RESULT_OK && job->step->type->sends_text &&
        job->step->type->flow == FLOW_OUT)
        stream_discard_output(&job->stream);
    if (result == RESULT_OK && job->step->type->is_transfer &&
        plan->report.verbose && job->line.ours)
        stream_listen(&job->stream, VERDICT_QUIET, VERDICT_LIMIT);
    if (result == RESULT_OK && ends_with_text(plan))
        result = deliver_text(job);
    /* A --fail text has matched, so read the rest of the device's message. */
    if (result == RESULT_TEXT_UNWANTED)
        stream_listen(&job->stream, REASON_QUIET, VERDICT_QUIET);
    stream_report_heard(&job->stream);
    return result;
}

/*
 * Closes the line, reports the last step, and finishes the trace. Returns the
 * result, which becomes RESULT_INTERRUPTED if the job failed and a signal was
 * caught.
 */
static enum result conclude(struct job *job, enum result result)
{
    struct console *console = job->console;
    const struct line_faults faults = result != RESULT_OK
                                          ? faults_find(&job->line)
                                          : (struct line_faults){"", ""};
    const bool restored = line_close(&job->line, result == RESULT_OK);

    if (result != RESULT_OK && signal_caught() != 0)
        result = RESULT_INTERRUPTED;
    report_line_closed(&job->report, result);
    report_conclude(&job->report, result, job->line.link.baud, &faults);
    if (result == RESULT_OK || result == RESULT_SKIPPED_THERE)
        job_files_finish(&job->files, job->step);
    /*
     * The next two failures do not affect whether the file arrived, so they are
     * only warnings and leave the exit status alone.
     */
    if (!restored)
        console_warn(console, "could not restore the line's settings");
    if (!trace_finish(&job->logs.trace, clock_now(), (int)status_of(result)))
        console_warn(console, "%s: could not write the whole trace",
                     job->plan->trace);
    return result;
}

/*
 * Does everything that must precede the first step. The line is opened last,
 * because opening a port can reset a board.
 */
static enum result prepare(struct job *job,
                           const struct problem *script_problem)
{
    const struct plan *plan = job->plan;

    if (!occupy_standard_fds() || !signals_catch()) {
        problem_errno(&job->problem, "cannot start");
        return RESULT_FILE_FAILED;
    }
    const bool json_is_ready =
        logs_open_json(&job->logs, plan, script_problem != NULL, &job->report);

    if (script_problem != NULL)
        job->problem = *script_problem;
    if (script_problem != NULL || !json_is_ready)
        return RESULT_FILE_FAILED;
    if (!sleep_for(plan->startup_delay)) {
        problem_set(&job->problem, "interrupted");
        return RESULT_INTERRUPTED;
    }
    if (!check_files(job) ||
        !logs_open_trace(&job->logs, plan, job_files_part_path(&job->files),
                         &job->problem))
        return RESULT_FILE_FAILED;
    return open_line(job) ? RESULT_OK : RESULT_LINE_FAILED;
}

struct outcome job_run(struct plan *plan, struct console *console,
                       const struct problem *script_problem)
{
    static struct job job;

    job.plan = plan;
    job.console = console;
    job.observer = (struct observer){.context = &job, .notify = observe};
    console_name_line(console, plan->report.is_lrzsz ? NULL : plan->line.name);
    job_files_init(&job.files, console, &job.problem);
    report_init(&job.report,
                (struct facts){.plan = plan,
                               .text = &job.text,
                               .stored = &job.files.sink.stored},
                console, &job.problem);
    enum result result = prepare(&job, script_problem);

    if (result == RESULT_OK) {
        result = conclude(&job, run_steps(&job));
    } else {
        console_print_problem(console, &job.problem);
        result = job.problem.misuse ? RESULT_MISUSE : result;
    }
    const char *part = job_files_close(&job.files);

    /* connect_wait holds the -t of the whole job, not that of any one step. */
    if (!logs_end_json(&job.logs, result, part, plan->line.connect_wait)) {
        console_say(console, "%s: could not write the whole JSON log",
                    plan->json);
        result = result == RESULT_OK ? RESULT_FILE_FAILED : result;
    }
    job.outcome.result = result;
    job.outcome.status = status_of(result);
    job.outcome.files_unreadable = job.files.skipped;
    return job.outcome;
}
