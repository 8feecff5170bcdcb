/* Wires the command line, the files and the line to the core. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/help.h"
#include "cli/lrzsz.h"
#include "core/xmodem/xmodem.h"
#include "file/sink.h"
#include "file/source.h"
#include "job/transfer.h"
#include "line/line.h"
#include "line/wait.h"
#include "report/watcher.h"

struct program {
    struct options options;
    struct console console;
    struct problem problem;
    struct watcher watcher;
    struct observer observer;
    struct file_options files;
    struct file_context context;
    struct line line;
    bool files_skipped;
};

static enum status complain(struct program *program)
{
    console_say(&program->console, "%s", program->problem.text);
    return program->problem.misuse ? STATUS_USAGE : STATUS_IO;
}

/* Otherwise the first file opened would become standard error, or the line. */
static bool occupy_standard_fds(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            return false;
    return true;
}

static enum link_status wait_for_file(int fd, bool writing, micros span)
{
    return wait_for(fd, writing, clock_now() + span);
}

static void describe_files(struct program *program)
{
    static const enum collision collisions[] = {
        [EXISTING_DEFAULT] = COLLISION_REPLACE,
        [EXISTING_REPLACE] = COLLISION_REPLACE,
        [EXISTING_PROTECT] = COLLISION_REFUSE,
        [EXISTING_RENAME] = COLLISION_NUMBER,
        [EXISTING_APPEND] = COLLISION_APPEND};
    const struct options *options = &program->options;

    program->files = (struct file_options){
        .paths = options->files,
        .count = options->file_count,
        .text = options->text,
        .name = options->name,
        .keep_path = options->keep_path,
        .directory = options->directory,
        .collision = collisions[options->existing],
        .force_hint =
            options->lrzsz ? "; -y would replace it" : "; -f would replace it",
        .strip = options->strip,
        .lower_case = options->lower_case,
        .discard = options->discard};
    if (options->existing == EXISTING_PROTECT)
        program->files.force_hint = "";
    if (options->settings.batch && options->existing == EXISTING_DEFAULT)
        program->files.collision = COLLISION_REFUSE;
    program->context = (struct file_context){.options = &program->files,
                                             .settings = &options->settings,
                                             .wait = wait_for_file,
                                             .problem = &program->problem};
}

static bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;

    return strcmp(a, b) == 0 ||
           (stat(a, &first) == 0 && stat(b, &second) == 0 &&
            first.st_dev == second.st_dev && first.st_ino == second.st_ino);
}

static bool open_trace(struct program *program, const char *part)
{
    const struct options *options = &program->options;

    if (options->trace == NULL)
        return true;
    bool clash = part != NULL && same_file(options->trace, part);

    for (size_t i = 0; i < options->file_count; i++)
        clash |= !file_is_standard(options->trace) &&
                 same_file(options->trace, options->files[i]);
    if (clash ||
        (options->line != NULL && same_file(options->trace, options->line)))
        return problem_misuse(&program->problem,
                              "%s: the trace needs a file of its own",
                              options->trace);
    FILE *file = file_is_standard(options->trace)
                     ? fdopen(dup(STDERR_FILENO), "w")
                     : fopen(options->trace, "w");

    if (file == NULL)
        return problem_errno(&program->problem, options->trace);
    if (line_shares(&program->line, fileno(file))) {
        (void)fclose(file);
        return problem_misuse(&program->problem,
                              "%s: the trace would go down the line",
                              options->trace);
    }
    trace_start(&program->watcher.trace, file, clock_now());
    return true;
}

/* `part` is the file being received into, or NULL. */
static bool begin(struct program *program, const char *part)
{
    struct options *options = &program->options;
    const struct line_options line = {
        .name = options->line,
        .stdout_only = options->line == NULL &&
                       options->action == ACTION_SEND &&
                       file_is_standard(options->files[0]),
        .connect_wait = options->settings.timeout,
        .tty = {.baud = options->baud,
                .rtscts = options->rtscts,
                .two_stop_bits = options->two_stop_bits}};

    if (!line_open(&program->line, &line, &program->problem))
        return false;
    if (!open_trace(program, part)) {
        (void)line_close(&program->line, false);
        return false;
    }
    options->settings.line_is_ours = program->line.ours;
    options->settings.keyboard = line_is_keyboard(&program->line);
    const bool shared = line_shares(&program->line, STDERR_FILENO);

    /* Someone who typed the command at this terminal still needs a word. */
    program->console.muted = shared && !options->settings.keyboard;
    progress_waiting(&program->watcher.progress, program->line.link.baud);
    program->console.muted = shared;
    return true;
}

static enum status end(struct program *program, enum result result)
{
    const bool restored = line_close(&program->line, result == RESULT_OK);

    if (result != RESULT_OK && signal_caught() != 0)
        result = RESULT_INTERRUPTED;
    /* Our prompts may stand on the current row. */
    program->console.streaming |= program->console.muted &&
                                  program->options.settings.keyboard &&
                                  result != RESULT_OK;
    program->console.muted = false;
    watcher_conclude(&program->watcher, result, program->line.link.baud,
                     &program->problem);
    /* Neither changes whether the file arrived, so neither sets the status. */
    if (!restored)
        console_say(&program->console, "%s: could not restore its settings",
                    program->line.name);
    if (!trace_finish(&program->watcher.trace, clock_now(),
                      (int)status_of(result)))
        console_say(&program->console, "%s: could not write the whole trace",
                    program->options.trace);
    return status_of(result);
}

/* lrzsz sends the files that it can open. We send all or none. */
static bool check_sources(struct program *program, struct file_source *files)
{
    struct options *options = &program->options;
    size_t usable = 0;

    for (size_t i = 0; i < options->file_count; i++) {
        options->files[usable] = options->files[i];
        if (source_check(files, usable)) {
            usable++;
        } else if (options->lrzsz &&
                   (usable > 0 || i + 1 < options->file_count)) {
            complain(program);
            program->files_skipped = true;
        } else {
            return false;
        }
    }
    program->files.count = options->file_count = usable;
    program->watcher.tally.batch_files = usable;
    program->watcher.tally.batch_size = files->total_size;
    return true;
}

static void unlink_sent(struct program *program)
{
    const struct options *options = &program->options;

    for (size_t i = 0; i < options->file_count; i++) {
        if (!file_is_standard(options->files[i]) &&
            unlink(options->files[i]) != 0) {
            problem_errno(&program->problem, options->files[i]);
            complain(program);
        }
    }
}

static enum status send_files(struct program *program)
{
    struct file_source files;
    const struct source source = source_init(&files, &program->context);
    enum result result = RESULT_OK;

    if (!check_sources(program, &files) || !begin(program, NULL))
        return complain(program);
    /* sx sends several files as one XMODEM transfer after another. */
    while (result == RESULT_OK && files.next < program->files.count)
        result = transfer_send(&program->options.settings, &program->line.link,
                               &source, &program->observer);
    source_close(&files);
    const enum status status = end(program, result);

    if (status == STATUS_OK && program->options.unlink_sent)
        unlink_sent(program);
    return status;
}

static enum status receive_files(struct program *program)
{
    struct file_sink files;
    const struct sink sink = sink_init(&files, &program->context);
    const enum status status =
        sink_check(&files) && begin(program, files.target.part)
            ? end(program, transfer_receive(&program->options.settings,
                                            &program->line.link, &sink,
                                            &program->observer))
            : complain(program);
    const char *part = sink_close(&files);

    if (part != NULL)
        console_say(&program->console, "what arrived is in %s", part);
    return status;
}

static enum status run(struct program *program, char **argv)
{
    struct options *options = &program->options;
    const char *name = argv[0] == NULL ? "" : file_base_name(argv[0]);
    char **words = argv[0] == NULL ? argv : argv + 1;

    options_init(options);
    const bool parsed =
        lrzsz_named(name)
            ? lrzsz_parse(options, name, words, &program->problem)
            : options_parse(options, words, line_named, &program->problem);

    console_init(&program->console, options->program);
    /* minicom runs "sx -vv" and expects one line that is redrawn. */
    program->console.redraws |= options->lrzsz && options->progress;
    if (!parsed)
        return complain(program);
    if (options->action == ACTION_HELP || options->action == ACTION_VERSION) {
        if (help_print(options))
            return STATUS_OK;
        problem_errno(&program->problem, "standard output");
        return complain(program);
    }
    if (!occupy_standard_fds() || !signals_catch()) {
        problem_errno(&program->problem, "cannot start");
        return complain(program);
    }
    if (wait_for_file(NO_FD, false, options->startup_delay) != LINK_TIMEOUT)
        return STATUS_FAILED;
    describe_files(program);
    program->observer =
        watcher_init(&program->watcher, options, &program->console);
    return options->action == ACTION_SEND ? send_files(program)
                                          : receive_files(program);
}

int main(int argc, char **argv)
{
    static struct program program;
    const enum status status = run(&program, argv);

    (void)argc;
    signal_resume();
    return program.options.lrzsz ? lrzsz_status(status, program.files_skipped)
                                 : (int)status;
}
