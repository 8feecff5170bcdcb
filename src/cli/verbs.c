#include "cli/verbs.h"

#include <string.h>

#include "cli/options.h"

enum {
    BAUD = 115200
};

/* Takes the LINE, if there is one, off the end of the operands. */
static const char *take_line(struct step *step, line_test *is_line)
{
    struct file_options *files = &step->files;

    if (!step->settings.batch || files->count == 0)
        return files->count > 1 ? files->paths[--files->count] : NULL;
    const char *last = files->paths[files->count - 1];
    const bool wait_was_given = step->settings.wait > 0;
    /* A lone operand of send is its FILE, even if that is missing. */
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
        line->tty.baud = BAUD;
}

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
    const struct option *misfit = scan_find(scan, FOR_RUN, 0);

    if (misfit != NULL)
        return problem_misuse(scan->problem,
                              "--%s goes to a step of the script, not to run",
                              misfit->name);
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

/* "xmodem send --help" and "xmodem help send" both describe only send. */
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
    return type != NULL && options_suit_of(type) != 0 ? options_suit_of(type)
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
        command->help_suits = verbs_to_describe(&scan);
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
