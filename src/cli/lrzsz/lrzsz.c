#include "cli/lrzsz/lrzsz.h"

#include <stdio.h>
#include <string.h>

#include "cli/lrzsz/option_table.h"

enum {
    TENTHS_MIN = 10,
    TENTHS_MAX = 1000,
    LRZSZ_SKIPPED = 1,
    LRZSZ_BAD_PATH = 127,
    LRZSZ_FAILED = 128,
    ZMODEM_RESUME = 3,
    OVERWRITE_OR_SKIP = 0x84
};

struct parser {
    struct plan *plan;
    struct step *step;
    char *address; /* room for the name of the line */
    struct scan scan;
    enum lrzsz_option protocol;
    bool given[SHOW_VERSION + 1];
};

static const char *without_l(const char *program)
{
    return program[0] == 'l' ? program + 1 : program;
}

bool lrzsz_named(const char *program)
{
    const char *name = without_l(program);

    return strlen(name) == 2 && strchr("sr", name[0]) != NULL &&
           strchr("xbz", name[1]) != NULL;
}

enum suits lrzsz_side(const char *program)
{
    return without_l(program)[0] == 's' ? FOR_SEND : FOR_RECEIVE;
}

/* lrzsz prints an address as <HOST>:PORT, and takes it back so. */
static bool take_address(const struct parser *parser)
{
    const char *address = parser->scan.value;
    const char *bracket = address[0] == '<' ? strchr(address, '>') : NULL;
    const int length =
        bracket == NULL
            ? snprintf(parser->address, TEXT_MAX, "tcp:%s", address)
            : snprintf(parser->address, TEXT_MAX, "tcp:%.*s%s",
                       (int)(bracket - address - 1), address + 1, bracket + 1);

    parser->plan->line.name = parser->plan->report.line = parser->address;
    if ((length > 0 && length < TEXT_MAX && strchr(address, ':') != NULL))
        return true;
    return problem_misuse(parser->scan.problem,
                          "--tcp-client: the form is HOST:PORT");
}

/* XMODEM ignores these, so a value that makes no sense is only left out. */
static bool take_length(const struct parser *parser, enum lrzsz_option option)
{
    struct zmodem_settings *zmodem = &parser->step->settings.zmodem;
    uint64_t length = 0;

    if (scan_number(&parser->scan, 1, INT32_MAX, &length))
        *(option == WINDOW ? &zmodem->window_max : &zmodem->packet_max) =
            (size_t)length;
    return true;
}

static void set_zmodem(const struct parser *parser, bool sending)
{
    struct zmodem_settings *zmodem = &parser->step->settings.zmodem;
    const bool *given = parser->given;

    /* sb changes to ZMODEM if that is what the receiver asks for. */
    zmodem->unannounced =
        sending && parser->protocol == YMODEM && !given[ASCII];
    zmodem->used = zmodem->falls_back =
        parser->protocol == ZMODEM || zmodem->unannounced;
    zmodem->escape = given[ESCAPE];
    zmodem->resume = given[RESUME];
    zmodem->crc16 = given[CRC16];
    if (given[RESUME])
        zmodem->conversion = ZMODEM_RESUME;
    else if (given[BINARY] || given[ASCII])
        zmodem->conversion = given[BINARY] ? ZMODEM_BINARY : ZMODEM_TEXT;
}

static bool take_option(struct parser *parser)
{
    const struct scan *scan = &parser->scan;
    const enum lrzsz_option option = (enum lrzsz_option)scan->flag->id;
    uint64_t tenths = 0;

    if (option == XMODEM || option == YMODEM || option == ZMODEM)
        parser->protocol = option;
    if (option == VERBOSE && parser->given[VERBOSE])
        parser->plan->report.progress = true;
    parser->given[option] = true;
    if (option == UNSUPPORTED)
        return problem_misuse(scan->problem, "--%s is not supported",
                              scan->flag->name);
    if (option == TCP_CLIENT)
        return take_address(parser);
    if (option >= ASK_NEWER_OR_LONGER && option <= ASK_RENAME)
        parser->step->settings.zmodem.management =
            option == ASK_OVERWRITE_OR_SKIP
                ? OVERWRITE_OR_SKIP
                : (uint8_t)(1 + option - ASK_NEWER_OR_LONGER);
    if (option == PACKET_LENGTH || option == WINDOW)
        return take_length(parser, option);
    if (option == DELAY)
        return scan_time(scan, SECOND, 0, DAY, &parser->plan->startup_delay);
    if (option != TIMEOUT)
        return true;
    if (!scan_number(scan, TENTHS_MIN, TENTHS_MAX, &tenths))
        return false;
    parser->step->settings.timeout = (micros)tenths * SECOND / 10;
    return true;
}

static enum collision choose_collision(const bool *given, bool batch)
{
    if (given[PROTECT])
        return COLLISION_REFUSE;
    if (given[APPEND])
        return COLLISION_APPEND;
    if (given[RENAME])
        return COLLISION_NUMBER;
    return given[OVERWRITE] || !batch ? COLLISION_REPLACE : COLLISION_REFUSE;
}

static void set_protocol(const struct parser *parser, bool sending)
{
    struct settings *settings = &parser->step->settings;
    const bool *given = parser->given;

    command_set_kind(parser->step, sending ? STEP_SEND : STEP_RECEIVE);
    /* With no name to store it under, rx takes one from the sender. */
    settings->batch =
        parser->protocol != XMODEM || (!sending && parser->scan.operands == 0);
    settings->blocks = given[ONE_K] || parser->protocol == ZMODEM
                           ? BLOCKS_1K_SHORT_TAIL
                           : BLOCKS_128;
    settings->ask =
        sending || settings->batch || given[CRC] ? ASK_CRC_THEN_SUM : ASK_SUM;
    if (given[NO_TIMEOUTS]) {
        settings->wait = FOREVER;
        settings->wait_is_chosen = true;
        settings->retries = RETRIES_MAX;
        settings->no_resend = true;
    }
}

static void translate(const struct parser *parser, bool sending)
{
    const bool *given = parser->given;
    struct plan *plan = parser->plan;

    set_protocol(parser, sending);
    set_zmodem(parser, sending);
    parser->step->files = (struct file_options){
        .paths = parser->scan.words,
        .count = parser->scan.operands,
        .text = given[ASCII] && !given[BINARY] && parser->protocol != ZMODEM,
        .keep_path = given[FULL_PATH],
        .tty_hint =
            "the line is standard input and output, so redirect those to it",
        .name_hint = "",
        .take_mode = true,
        .heed_protection = parser->protocol == ZMODEM,
        .resume_in_place =
            given[RESUME] && !given[PROTECT] && parser->protocol == ZMODEM,
        .private_by_default = parser->protocol == ZMODEM,
        .skip_unreadable = true,
        .unlink_sent = given[UNLINK],
        .collision = choose_collision(given, parser->step->settings.batch),
        .force_hint = given[PROTECT] ? "" : "; -y would replace it",
        .lower_case = !given[UPPER_CASE],
        .discard = given[DISCARD]};
    command_fit_files(parser->step);
    for (size_t i = 0; sending && i < parser->scan.operands; i++)
        plan->line.stdout_only |= strcmp(parser->scan.words[i], "-") == 0;
    plan->line.connect_wait = parser->step->settings.timeout;
    plan->line.tty.two_stop_bits = given[TWO_STOP];
    plan->report.wakes_terminal =
        !sending && parser->protocol == ZMODEM && !given[QUIET];
    plan->report.quiet = given[QUIET];
    plan->report.verbose = given[VERBOSE] && !given[QUIET];
}

bool lrzsz_parse(struct command *command, const char *program, char **words,
                 struct problem *problem)
{
    const char letter = without_l(program)[1];
    const bool sending = lrzsz_side(program) == FOR_SEND;
    struct parser parser = {.step = command_init(command, program),
                            .plan = &command->plan,
                            .address = command->address,
                            .scan = {.flags = lrzsz_flags,
                                     .suits = lrzsz_side(program),
                                     .abbreviations = true,
                                     .words = words,
                                     .problem = problem},
                            .protocol = letter == 'x' ? XMODEM : YMODEM};

    command->plan.report.lrzsz = true;
    if (letter == 'z')
        parser.protocol = ZMODEM;
    while (scan_next(&parser.scan))
        if (!take_option(&parser))
            return false;
    if (parser.scan.failed)
        return false;
    if (parser.given[HELP] || parser.given[SHOW_VERSION]) {
        command->action = parser.given[HELP] ? ACTION_HELP : ACTION_VERSION;
        return true;
    }
    translate(&parser, sending);
    const bool batch = parser.step->settings.batch;

    if (sending) {
        if (parser.scan.operands > 0)
            return true;
        return problem_misuse(problem, "name the FILE to send");
    }
    if (parser.scan.operands == (batch ? 0 : 1))
        return true;
    return problem_misuse(
        problem, batch
                     ? "the sender names the files of a batch, so give no FILE"
                     : "XMODEM carries one FILE");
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
