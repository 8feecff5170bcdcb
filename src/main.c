/* Parses the command line, runs the job that it describes, and exits. */
#include "cli/lrzsz/lrzsz.h"
#include "cli/verbs.h"
#include "file/file.h"
#include "job/job.h"
#include "line/line.h"
#include "line/wait.h"

static bool parse(struct command *command, char **argv, struct problem *problem)
{
    const char *name = argv[0] == NULL ? "" : file_base_name(argv[0]);
    char **words = argv[0] == NULL ? argv : argv + 1;

    return lrzsz_named(name) ? lrzsz_parse(command, name, words, problem)
                             : verbs_parse(command, words, line_named, problem);
}

int main(int argc, char **argv)
{
    static struct command command;
    static struct problem problem;
    static struct console console;
    const struct report_options *report = &command.plan.report;
    const bool parsed = parse(&command, argv, &problem);
    struct outcome outcome = {.status = STATUS_OK};

    (void)argc;
    /* minicom runs "sx -vv" and expects one line that is redrawn. */
    console_init(&console, report->program, report->lrzsz && report->progress);
    if (parsed && command.action == ACTION_JOB) {
        outcome = job_run(&command.plan, &console);
    } else if (!parsed || !help_print(&command, &problem)) {
        console_complain(&console, &problem);
        outcome.status = problem.misuse ? STATUS_USAGE : STATUS_IO;
    }
    console_flush(&console);
    signal_resume();
    return report->lrzsz ? lrzsz_status(outcome) : (int)outcome.status;
}
