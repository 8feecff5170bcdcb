/* Parses the command line, runs the job that it describes, and exits. */
#include <stdio.h>

#include "cli/lrzsz/lrzsz.h"
#include "cli/script/script.h"
#include "cli/verbs.h"
#include "file/file.h"
#include "job/job.h"
#include "line/line.h"
#include "line/wait.h"

static bool parse(struct command *command, const char *program, char **words,
                  struct problem *problem)
{
    if (is_lrzsz_name(program))
        return lrzsz_parse(command, program, words, problem);
    return verbs_parse(command, words, is_line_name, problem);
}

static struct outcome run(struct command *command, struct console *console,
                          struct problem *problem)
{
    const bool loaded =
        command->plan.script == NULL || script_load(command, problem);
    const struct outcome outcome =
        job_run(&command->plan, console, loaded ? NULL : problem);

    if (command->plan.report.is_lrzsz && !command->plan.report.quiet)
        lrzsz_print_last_line(console, outcome);
    return outcome;
}

/* Prints the help or the version. Returns false if the write fails. */
static bool print(const struct command *command, const char *program,
                  struct problem *problem)
{
    command->print(program, command->help_verbs);
    if (fflush(stdout) != 0 || ferror(stdout))
        return problem_errno(problem, "standard output");
    return true;
}

int main(int argc, char **argv)
{
    static struct command command;
    static struct problem problem;
    static struct console console;
    const bool as_lrzsz = argc > 0 && is_lrzsz_name(file_base_name(argv[0]));
    const char *program = as_lrzsz ? file_base_name(argv[0]) : "xmodem";
    const bool parsed =
        parse(&command, program, argc > 0 ? argv + 1 : argv, &problem);
    struct outcome outcome = {.status = STATUS_OK};

    /*
     * minicom runs "sx -vv", and expects the progress on one line that is
     * redrawn.
     */
    console_init(&console, program, as_lrzsz && command.plan.report.progress);
    if (parsed && command.print == NULL) {
        outcome = run(&command, &console, &problem);
    } else if (!parsed || !print(&command, program, &problem)) {
        console_print_problem(&console, &problem);
        outcome.status = problem.misuse ? STATUS_USAGE : STATUS_IO;
    }
    console_flush(&console);
    signal_reraise();
    return as_lrzsz ? lrzsz_status(outcome) : (int)outcome.status;
}
