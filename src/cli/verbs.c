/*
 * Parses xmodem's own command line. It finds the verb, separates the LINE from
 * the other operands, and builds the plan.
 */
#include "cli/verbs.h"

#include <string.h>

#include "cli/options.h"

enum {
    DEFAULT_BAUD = 115200
};

/*
 * Removes the LINE from the end of the operands and returns it, or returns NULL
 * if there is none. A batch has no fixed number of FILEs, so `is_line` decides
 * whether its last operand is a line.
 */
static const char *take_line(struct step *step, line_test *is_line)
{
    struct file_options *files = &step->files;

    if (!step->settings.batch || files->count == 0)
        return files->count > 1 ? files->paths[--files->count] : NULL;
    const char *last = files->paths[files->count - 1];
    const bool wait_was_given = step->settings.wait > 0;
    /* The only operand of send is its FILE, even if no such file exists. */
    const bool may_appear = wait_was_given && !file_is_standard(last) &&
                            (files->count > 1 || !step_is_send(step));

    return is_line(last, may_appear) ? files->paths[--files->count] : NULL;
}

static void set_line(struct plan *plan, const char *name,
                     const struct options *options, const struct scan *scan)
{
    struct line_options *line = &plan->line;

    line->name = name;
    line->connect_wait = options->step.settings.timeout;
    line->appear_wait = options->step.settings.wait;
    line->tty.baud_is_default = !scan_was_given(scan, "baud") && name != NULL &&
                                !line_is_network(name) && !line_is_unix(name);
    if (line->tty.baud_is_default)
        line->tty.baud = DEFAULT_BAUD;
}

/* Builds the plan for send, receive, paste or capture. */
static bool parse_step(struct command *command, struct options *options,
                       const struct scan *scan, line_test *is_line)
{
    const struct file_options *files = &options->step.files;

    if (!options_apply(options, scan))
        return false;
    set_line(&command->plan, take_line(&options->step, is_line), options, scan);
    if (!options_add_step(options, command, scan->problem))
        return false;
    for (size_t i = 0; i < files->count; i++) {
        if (file_is_standard(files->paths[i]) &&
            command->plan.line.name == NULL)
            return problem_misuse(scan->problem,
                                  "FILE '-' needs a LINE, since standard input "
                                  "and output are taken");
        if (line_is_network(files->paths[i]))
            return problem_misuse(scan->problem,
                                  "%s: a line, not a file; are the operands "
                                  "swapped? The order is FILE LINE",
                                  files->paths[i]);
    }
    return true;
}

static bool parse_run(struct command *command, const struct options *options,
                      const struct scan *scan)
{
    struct plan *plan = &command->plan;
    const struct option *misplaced = scan_find_given(scan, FOR_RUN, 0);

    if (misplaced != NULL)
        return problem_misuse(scan->problem,
                              "--%s goes to a step of the script, not to run",
                              misplaced->name);
    if (scan->operands < 2 || scan->operands > 3)
        return problem_misuse(scan->problem,
                              "run takes a SCRIPT and a LINE, as in "
                              "'xmodem run flash.txt /dev/ttyUSB0'");
    plan->script = scan->words[1];
    set_line(plan, scan->operands == 3 ? scan->words[2] : NULL, options, scan);
    if (file_is_standard(plan->script) && plan->line.name == NULL)
        return problem_misuse(
            scan->problem,
            "SCRIPT '-' needs a LINE, since standard input is taken");
    command->defaults = options->step;
    return true;
}

/*
 * Returns the FOR_ bits of the verbs that the help should cover. Both "xmodem
 * send --help" and "xmodem help send" describe only send.
 */
static unsigned verbs_to_describe(const struct scan *scan)
{
    const size_t at =
        scan->operands > 0 && strcmp(scan->words[0], "help") == 0 ? 1 : 0;
    const char *verb =
        at < scan->operands ? scan->words[at] : scan->words[scan->next];
    const struct step_type *type =
        verb != NULL ? step_type_for_verb(verb) : NULL;

    if (verb != NULL && strcmp(verb, "run") == 0)
        return FOR_RUN;
    return type != NULL && options_verb_bit(type) != 0 ? options_verb_bit(type)
                                                       : FOR_ALL;
}

bool verbs_parse(struct command *command, char **words, line_test *is_line,
                 struct problem *problem)
{
    struct options options = {.step = command_default_step()};
    struct scan scan = {
        .words = words, .arena = &command->arena, .problem = problem};

    if (!options_read(&options, &scan))
        return false;
    const char *verb = scan.operands > 0 ? words[0] : "";

    if (options.version || options.help || strcmp(verb, "help") == 0) {
        command->help_verbs = verbs_to_describe(&scan);
        command->print = options.version ? help_print_version : help_print;
        return true;
    }
    if (scan.operands == 0)
        return problem_misuse(problem, "say send or receive, as in 'xmodem "
                                       "send FILE /dev/ttyUSB0'; try --help");
    command->plan = options.plan;
    command->plan.report.verbose &= !options.plan.report.quiet;
    if (strcmp(verb, "run") == 0)
        return options_check_timeout(&options, problem) &&
               parse_run(command, &options, &scan);
    options.step.type = step_type_for_verb(verb);
    if (options.step.type == NULL ||
        options.step.type->operand != OPERAND_FILES)
        return problem_misuse(
            problem,
            "'%s' is not send or receive, paste, capture or run; try --help",
            verb);
    return parse_step(command, &options, &scan, is_line);
}
