/*
 * Translates an lrzsz command line into a plan with lrzsz's defaults, and
 * translates the job's outcome into lrzsz's exit status.
 */
#include "cli/lrzsz/lrzsz.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/lrzsz/option_table.h"

enum {
    /*
     * These are lrzsz's exit statuses for files that could not be opened, for a
     * name that rz refused, and for any other failure.
     */
    LRZSZ_SKIPPED = 1,
    LRZSZ_BAD_PATH = 127,
    LRZSZ_FAILED = 128
};

/* Skips the "l" with which the programs may be installed, as in "lsz". */
static const char *without_l(const char *program)
{
    return program[0] == 'l' ? program + 1 : program;
}

bool is_lrzsz_name(const char *program)
{
    const char *name = without_l(program);

    return strlen(name) == 2 && strchr("sr", name[0]) != NULL &&
           strchr("xbz", name[1]) != NULL;
}

static enum option_scope verb_bit_of(const char *program)
{
    return without_l(program)[0] == 's' ? FOR_SEND : FOR_RECEIVE;
}

static void print_help(const char *program, unsigned verbs)
{
    printf("usage: %s [options] %s\n\n", program,
           verbs == FOR_SEND ? "FILE..." : "[FILE, if XMODEM]");
    help_print_options(lrzsz_table, verbs);
    printf(
        "\nThis is xmodem, with the options of lrzsz. See xmodem-lrzsz(1).\n");
}

static void print_version(const char *program, unsigned verbs)
{
    (void)verbs;
    printf("%s (xmodem) %s\n", program, VERSION);
}

static void set_protocol(struct lrzsz_options *options, bool sending)
{
    struct settings *settings = &options->step.settings;
    struct zmodem_settings *zmodem = &settings->zmodem;
    const enum protocol protocol = options->protocol;

    /*
     * If rx is given no FILE, it receives a batch, whose sender names the
     * files.
     */
    settings->batch =
        protocol != XMODEM || (!sending && options->step.files.count == 0);
    settings->blocks = options->one_k || protocol == ZMODEM
                           ? BLOCKS_1K_SHORT_TAIL
                           : BLOCKS_128;
    settings->check_plan =
        sending || settings->batch || options->crc ? ASK_CRC_THEN_SUM : ASK_SUM;
    if (options->no_timeouts) {
        settings->wait = FOREVER;
        settings->retries = RETRIES_MAX;
        settings->no_resend = true;
    }
    /* sb changes to ZMODEM if that is what the receiver asks for. */
    zmodem->unannounced = sending && protocol == YMODEM && !options->ascii;
    zmodem->used = zmodem->falls_back =
        protocol == ZMODEM || zmodem->unannounced;
    if (zmodem->resume)
        zmodem->conversion = ZCRESUM;
    else if (options->binary || options->ascii)
        zmodem->conversion = options->binary ? ZCBIN : ZCNL;
}

/* Decides what happens when a file to be received already exists. */
static enum collision choose_collision(const struct lrzsz_options *options)
{
    if (options->protect)
        return COLLISION_REFUSE;
    if (options->append)
        return COLLISION_APPEND;
    if (options->rename)
        return COLLISION_NUMBER;
    return options->overwrite || options->newer || options->newer_or_longer ||
                   !options->step.settings.batch
               ? COLLISION_REPLACE
               : COLLISION_REFUSE;
}

static void set_files(struct lrzsz_options *options)
{
    struct file_options *files = &options->step.files;
    const bool zmodem = options->protocol == ZMODEM;
    const char *stdin_name = getenv("ONAME");

    files->text = options->ascii && !options->binary && !zmodem;
    files->collision = choose_collision(options);
    files->resume_in_place =
        zmodem && options->step.settings.zmodem.resume && !options->protect;
    files->respects_write_protection = files->private_by_default = zmodem;
    files->take_mode = files->skip_unreadable = true;
    files->lower_case = !options->upper_case;
    files->tty_hint =
        "the line is standard input and output, so redirect those to it";
    files->keeps_newer = (options->newer || options->newer_or_longer) &&
                         !options->overwrite &&
                         files->collision == COLLISION_REPLACE;
    files->replaces_if_longer = options->newer_or_longer;
    files->stdin_name =
        stdin_name != NULL && stdin_name[0] != '\0' ? stdin_name : NULL;
    files->name_hint = files->folder_hint = "";
    files->force_hint = options->protect ? "" : "; -y would replace it";
}

static void set_job(struct lrzsz_options *options, bool sending)
{
    const struct file_options *files = &options->step.files;
    struct line_options *line = &options->plan.line;
    struct report_options *report = &options->plan.report;

    for (size_t i = 0; sending && i < files->count; i++)
        line->stdout_only |= file_is_standard(files->paths[i]);
    line->connect_wait = options->step.settings.timeout;
    report->is_lrzsz = report->no_preview = true;
    report->hides_skips = report->quiet;
    report->verbose &= !report->quiet;
    report->prints_rz_banner =
        !sending && options->protocol == ZMODEM && !report->quiet;
}

static bool check_operands(const struct step *step, struct problem *problem)
{
    const size_t count = step->files.count;

    if (step_is_send(step) && count == 0)
        return problem_misuse(problem, "name the FILE to send");
    if (step_is_receive(step) && step->settings.batch && count > 0)
        return problem_misuse(
            problem, "the sender names the files of a batch, so give no FILE");
    if (step_is_receive(step) && count > 1)
        return problem_misuse(problem, "XMODEM carries one FILE");
    return true;
}

bool lrzsz_parse(struct command *command, const char *program, char **words,
                 struct problem *problem)
{
    const char letter = without_l(program)[1];
    const bool sending = verb_bit_of(program) == FOR_SEND;
    struct lrzsz_options options = {.step = command_default_step(),
                                    .protocol = letter == 'x'   ? XMODEM
                                                : letter == 'b' ? YMODEM
                                                                : ZMODEM};
    struct scan scan = {.table = lrzsz_table,
                        .target = &options,
                        .verbs = verb_bit_of(program),
                        .abbreviations = true,
                        .words = words,
                        .arena = &command->arena,
                        .problem = problem};

    if (!scan_all(&scan))
        return false;
    if (options.help || options.version) {
        command->help_verbs = verb_bit_of(program);
        command->print = options.help ? print_help : print_version;
        return true;
    }
    options.step.type = step_type_for_verb(sending ? "send" : "receive");
    options.step.files.paths = words;
    options.step.files.count = scan.operands;
    set_protocol(&options, sending);
    set_files(&options);
    set_job(&options, sending);
    command->plan = options.plan;
    return check_operands(&options.step, problem) &&
           command_add_step(command, options.step, problem);
}

int lrzsz_status(struct outcome outcome)
{
    if (outcome.status == STATUS_OK || outcome.result == RESULT_SKIPPED_HERE ||
        outcome.result == RESULT_SKIPPED_THERE)
        return outcome.files_unreadable ? LRZSZ_SKIPPED : 0;
    if (outcome.result == RESULT_HEADER_NAME && outcome.in_zmodem)
        return LRZSZ_BAD_PATH;
    return outcome.status == STATUS_USAGE ? STATUS_USAGE : LRZSZ_FAILED;
}

void lrzsz_print_last_line(struct console *console, struct outcome outcome)
{
    console_print_line(console, lrzsz_status(outcome) == 0
                                    ? "Transfer complete"
                                    : "Transfer incomplete");
}
