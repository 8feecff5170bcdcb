#include "cli/verbs.h"

#include <string.h>

#include "cli/options.h"

enum {
    BAUD = 115200
};

static bool check_operand_count(const struct step *step, bool ends_in_line,
                                struct problem *problem)
{
    const bool batch = step->settings.batch;
    const bool sending = step_type(step->kind)->flow == FLOW_OUT;
    const size_t count = step->files.count;
    const bool only_line = count == 1 && ends_in_line;

    if (batch && !sending) {
        if (count == 0 || only_line)
            return true;
        return problem_misuse(
            problem,
            "%s: receiving a batch takes only a LINE, as the sender "
            "names the files; -C sets their folder",
            step->files.paths[0]);
    }
    if (count == 0 || (batch && only_line))
        return problem_misuse(problem, "name the FILE to %s",
                              step_type(step->kind)->verb);
    if (batch || count <= 2)
        return true;
    if (!step_type(step->kind)->is_transfer)
        return problem_misuse(
            problem, "too many operands: %s takes one FILE, and a LINE",
            step_type(step->kind)->verb);
    return problem_misuse(problem,
                          "too many operands: XMODEM carries one FILE, -y "
                          "carries several, and -b sets the rate");
}

static bool take_operands(struct plan *plan, struct step *step,
                          line_test *is_line, struct problem *problem)
{
    struct file_options *files = &step->files;
    /* A lone operand of send is its FILE, even if that is missing. */
    const bool may_appear = plan->line.appear_wait > 0 &&
                            (files->count > 1 || step->kind != STEP_SEND);
    const bool ends_in_line =
        files->count > 0 && is_line(files->paths[files->count - 1], may_appear);

    if (!check_operand_count(step, ends_in_line, problem))
        return false;
    if (step->settings.batch ? ends_in_line : files->count == 2)
        plan->line.name = files->paths[--files->count];
    if (files->name != NULL && files->count > 1)
        return problem_misuse(problem, "--name is for one FILE");
    for (size_t i = 0; i < files->count; i++) {
        if (strcmp(files->paths[i], "-") == 0 && plan->line.name == NULL)
            return problem_misuse(problem,
                                  "FILE '-' needs a LINE, since standard input "
                                  "and output are taken");
        if (line_is_network(files->paths[i]))
            return problem_misuse(problem,
                                  "%s: a line, not a file; are the operands "
                                  "swapped? The order is FILE LINE",
                                  files->paths[i]);
    }
    return true;
}

static void set_line_and_output(struct plan *plan,
                                const struct options *options)
{
    const bool *given = options->given;
    const char *line = plan->line.name;

    plan->line.connect_wait = options->step->settings.timeout;
    plan->line.tty.rtscts = given[OPTION_RTSCTS];
    plan->line.tty.baud_is_default = !given[OPTION_BAUD] && line != NULL &&
                                     !line_is_network(line) &&
                                     !line_is_unix(line);
    if (plan->line.tty.baud_is_default)
        plan->line.tty.baud = BAUD;
    plan->report.line = line;
    plan->report.quiet = given[OPTION_QUIET];
    plan->report.verbose = given[OPTION_VERBOSE] && !given[OPTION_QUIET];
    plan->report.progress = given[OPTION_PROGRESS];
}

static bool check_pacing(const struct plan *plan, struct problem *problem)
{
    const bool has_no_rate =
        plan->line.tty.baud == BAUD_KEEP &&
        (line_is_tcp(plan->line.name) || line_is_unix(plan->line.name));

    for (size_t i = 0; i < plan->step_count; i++)
        if (plan->steps[i].console.xonxoff && has_no_rate)
            return problem_misuse(
                problem,
                "--xonxoff needs the rate behind a socket; give it with -b");
    return true;
}

static bool parse_verb(struct command *command, struct options *options,
                       enum step_kind kind, line_test *is_line)
{
    struct step *step = options->step;

    if (!options_apply(options, kind) ||
        !take_operands(&command->plan, step, is_line, options->scan.problem))
        return false;
    set_line_and_output(&command->plan, options);
    if (options->text.length > 0) {
        command->steps[0] = (struct step){.kind = STEP_TYPE,
                                          .settings = step->settings,
                                          .text = options->text};
        command->plan.steps = command->steps;
        command->plan.step_count = 2;
    }
    return true;
}

static bool parse_run(struct command *command, struct options *options)
{
    struct plan *plan = &command->plan;
    struct script *script = &command->script;
    struct problem *problem = options->scan.problem;
    char **words = options->scan.words;
    const struct flag *misfit = options_find(options, FOR_RUN, 0);

    if (misfit != NULL)
        return problem_misuse(problem,
                              "--%s goes to a step of the script, not to run",
                              misfit->name);
    if (options->scan.operands < 2 || options->scan.operands > 3)
        return problem_misuse(problem, "run takes a SCRIPT and a LINE, as in "
                                       "'xmodem run flash.txt /dev/ttyUSB0'");
    plan->line.name = options->scan.operands == 3 ? words[2] : NULL;
    if (strcmp(words[1], "-") == 0 && plan->line.name == NULL)
        return problem_misuse(
            problem, "SCRIPT '-' needs a LINE, since standard input is taken");
    set_line_and_output(plan, options);
    *script = (struct script){.name = words[1],
                              .defaults = options->step->settings,
                              .stdin_taken = plan->line.name == NULL ||
                                             strcmp(words[1], "-") == 0,
                              .stdout_taken = plan->line.name == NULL};
    script->defaults.wait = options->wait;
    script->defaults.echo = options->given[OPTION_ECHO];
    if (!script_load(script, problem))
        return false;
    plan->script = script->name;
    plan->steps = script->steps;
    plan->step_count = script->step_count;
    plan->report.scripted = true;
    return true;
}

bool verbs_parse(struct command *command, char **words, line_test *is_line,
                 struct problem *problem)
{
    struct options options = {.scan = {.words = words, .problem = problem},
                              .step = command_init(command, "xmodem"),
                              .plan = &command->plan,
                              .arena = &command->arena};

    if (!options_read(&options))
        return false;
    command->plan.line.appear_wait = options.wait;
    const char *action = options.scan.operands > 0 ? words[0] : "";

    if (options.given[OPTION_VERSION])
        command->action = ACTION_VERSION;
    else if (options.given[OPTION_HELP] || strcmp(action, "help") == 0)
        command->action = ACTION_HELP;
    if (command->action != ACTION_JOB)
        return true;
    if (options.scan.operands == 0)
        return problem_misuse(problem, "say send or receive, as in 'xmodem "
                                       "send FILE /dev/ttyUSB0'; try --help");
    const enum step_kind kind = step_named(action);

    if (kind != STEP_KINDS && step_type(kind)->flow != FLOW_NONE)
        return parse_verb(command, &options, kind, is_line) &&
               check_pacing(&command->plan, problem);
    if (strcmp(action, "run") == 0)
        return parse_run(command, &options) &&
               check_pacing(&command->plan, problem);
    return problem_misuse(
        problem,
        "'%s' is not send or receive, paste, capture or run; try --help",
        action);
}
