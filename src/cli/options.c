/*
 * Turns xmodem's parsed options into the settings of a step, and refuses the
 * combinations of options and operands that cannot work.
 */
#include "cli/options.h"

#include <string.h>

#include "core/header.h"

#define TIMEOUT_RELAXED (30 * SECOND)

bool options_read(struct options *options, struct scan *scan)
{
    scan->table = option_table;
    scan->target = options;
    scan->verbs = FOR_ALL;
    while (!options->help && !options->version && scan_next(scan))
        continue;
    return !scan->failed;
}

static void set_protocol(struct options *options, const struct scan *scan)
{
    struct settings *settings = &options->step.settings;

    settings->batch =
        options->ymodem || options->streaming || settings->zmodem.used;
    settings->zmodem.conversion = ZCBIN;
    /*
     * A transfer needs all eight bits, so it does not inherit a --parity that
     * was given to run.
     */
    if (options->step.type->is_transfer)
        settings->parity = PARITY_NONE;
    if (!scan_was_given(scan, "block") && (settings->batch || options->one_k))
        settings->blocks = settings->batch ? BLOCKS_1K : BLOCKS_1K_SHORT_TAIL;
    if (options->streaming && step_is_receive(&options->step))
        settings->check_plan = ASK_STREAM;
    else if (options->crc)
        settings->check_plan = ASK_CRC;
    else if (options->checksum)
        settings->check_plan = ASK_SUM;
    if (settings->relaxed && !scan_was_given(scan, "timeout"))
        settings->timeout = later(settings->timeout, TIMEOUT_RELAXED);
}

unsigned options_verb_bit(const struct step_type *type)
{
    if (type->flow == FLOW_OUT)
        return type->is_transfer ? FOR_SEND : FOR_PASTE;
    if (type->flow == FLOW_IN)
        return type->is_transfer ? FOR_RECEIVE : FOR_CAPTURE;
    return 0;
}

static void set_files(struct options *options, const struct scan *scan)
{
    struct step *step = &options->step;
    struct file_options *files = &step->files;

    files->paths = scan->words + 1;
    files->count = scan->operands - 1;
    if (options_verb_bit(step->type) == FOR_PASTE) {
        if (!scan_was_given(scan, "eol"))
            step->dialog.eol = EOL_CR;
        files->refuses_utf16 = step->dialog.eol != EOL_KEEP;
    }
    files->collision = step->settings.batch && !options->force
                           ? COLLISION_REFUSE
                           : COLLISION_REPLACE;
    files->name_hint = "; give another with --name";
    files->folder_hint =
        step->type->is_transfer
            ? "; pack it with tar, as 'A folder' in xmodem(1) shows"
            : "";
    files->force_hint = "; -f would replace it";
    files->tty_hint = step->type->flow == FLOW_OUT
                          ? "is FILE missing, or are the operands swapped? The "
                            "order is FILE LINE"
                          : "is FILE or -y missing, or are the operands "
                            "swapped? The order is FILE LINE";
}

/* Refuses an option that is for other verbs, and names those verbs. */
static bool check_verb(const struct options *options, const struct scan *scan)
{
    /* This finds an option whose scope lacks the bit of this verb. */
    const struct option *misplaced =
        scan_find_given(scan, options_verb_bit(options->step.type), 0);
    const char *separator = "";

    if (misplaced == NULL)
        return true;
    problem_misuse(scan->problem, "--%s is for ", misplaced->name);
    for (const struct step_type *row = step_types; row->verb != NULL; row++) {
        if ((misplaced->scope & options_verb_bit(row)) != 0) {
            problem_append(scan->problem, "%s%s", separator, row->verb);
            separator = " and ";
        }
    }
    problem_append(scan->problem, " only");
    if (strcmp(misplaced->name, "parity") == 0)
        problem_append(scan->problem, ", as the protocols need all eight bits");
    if (options->step.settings.zmodem.used &&
        (misplaced->letter == 'f' || strcmp(misplaced->name, "resume") == 0))
        problem_append(scan->problem, "; to ask that of rz, use -c 'rz -%c'",
                       misplaced->letter == 'f' ? 'y' : 'r');
    return false;
}

static bool check_exclusions(const struct scan *scan)
{
    for (const struct option *row = option_table; row->name != NULL; row++)
        if (row->excludes != NULL && scan_was_given(scan, row->name) &&
            scan_was_given(scan, row->excludes))
            return problem_misuse(scan->problem, "--%s does not go with --%s",
                                  row->name, row->excludes);
    return true;
}

/* Refuses an option that does not work with the chosen protocol. */
static bool check_protocol(const struct options *options,
                           const struct scan *scan)
{
    const struct settings *settings = &options->step.settings;
    const unsigned forbidding_bit = settings->zmodem.used ? NOT_ZMODEM
                                    : settings->batch     ? NOT_YMODEM
                                                          : NOT_XMODEM;
    /* This finds an option whose scope has that bit set. */
    const struct option *misplaced =
        scan_find_given(scan, forbidding_bit, forbidding_bit);

    /* A step can inherit --echo from run without this scan seeing it. */
    if (misplaced == NULL && settings->zmodem.used && settings->echo)
        return problem_misuse(scan->problem,
                              "--echo does not go with --zmodem");
    if (misplaced == NULL)
        return true;
    if ((misplaced->scope & NOT_XMODEM) != 0)
        return problem_misuse(scan->problem, "--%s needs %s", misplaced->name,
                              (misplaced->scope & NOT_YMODEM) != 0
                                  ? "-z"
                                  : "-y or -z: XMODEM has no names");
    return problem_misuse(scan->problem, "--%s does not go with --%s",
                          misplaced->name,
                          settings->zmodem.used ? "zmodem"
                          : options->ymodem     ? "ymodem"
                                                : "streaming");
}

bool options_check_timeout(struct options *options, struct problem *problem)
{
    struct step *step = &options->step;

    if (step->settings.timeout > 0)
        return true;
    if (step->type == NULL || options_verb_bit(step->type) != FOR_CAPTURE)
        return problem_misuse(problem,
                              "--timeout: '0' is not a number of seconds from "
                              "0.01; 0 is for capture only");
    /*
     * Only the capture itself waits for ever. Other waits, such as those for a
     * connection or for the echo of -c, keep the default timeout.
     */
    step->dialog.waits_for_ever = true;
    step->settings.timeout = command_default_step().settings.timeout;
    return true;
}

bool options_apply(struct options *options, const struct scan *scan)
{
    if (!options_check_timeout(options, scan->problem))
        return false;
    set_protocol(options, scan);
    set_files(options, scan);
    /* An option that cannot work with this step is refused, not ignored. */
    return check_verb(options, scan) && check_exclusions(scan) &&
           check_protocol(options, scan);
}

/* Checks the number of FILE operands, and the value of --name. */
static bool check_files(const struct step *step, bool scripted,
                        struct problem *problem)
{
    const struct file_options *files = &step->files;
    const bool receives_batch = step->settings.batch && step_is_receive(step);

    if (receives_batch && files->count > 0)
        return problem_misuse(problem,
                              "%s: receiving a batch takes %s, as the sender "
                              "names the files; -C sets their folder",
                              files->paths[0],
                              scripted ? "no FILE" : "only a LINE");
    if (!receives_batch && files->count == 0)
        return problem_misuse(problem, "name the FILE to %s", step->type->verb);
    if (!step->settings.batch && files->count > 1)
        return problem_misuse(
            problem, "%s: one FILE too many; %s%s", files->paths[1],
            step->type->is_transfer
                ? "XMODEM carries one FILE, -y carries several, and "
                : "",
            scripted ? "the LINE goes to run" : "-b sets the rate");
    if (files->name == NULL)
        return true;
    if (files->count > 1)
        return problem_misuse(problem, "--name is for one FILE");
    if (files->name[0] == '\0' || strlen(files->name) > HEADER_NAME_MAX)
        return problem_misuse(problem, "--name: give 1 to %d bytes",
                              HEADER_NAME_MAX);
    return true;
}

bool options_add_step(const struct options *options, struct command *command,
                      struct problem *problem)
{
    struct step typing = options->step;

    typing.type = step_type_for_verb("type");
    typing.files = (struct file_options){0};
    typing.dialog = (struct dialog_options){.typed = options->command};
    return check_files(&options->step, command->plan.script != NULL, problem) &&
           (options->command.length == 0 ||
            command_add_step(command, typing, problem)) &&
           command_add_step(command, options->step, problem);
}
