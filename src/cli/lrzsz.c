#include "cli/lrzsz.h"

#include <stdio.h>
#include <string.h>

enum option {
    IGNORED, /* it has no effect on lrzsz's XMODEM and YMODEM either */
    UNSUPPORTED,
    ZMODEM,
    XMODEM,
    YMODEM,
    ONE_K,
    CRC,
    ASCII,
    BINARY,
    FULL_PATH,
    TWO_STOP,
    UNLINK,
    OVERWRITE,
    PROTECT,
    RENAME,
    APPEND,
    UPPER_CASE,
    DISCARD,
    TIMEOUT,
    NO_TIMEOUTS,
    DELAY,
    TCP_CLIENT,
    QUIET,
    VERBOSE,
    HELP,
    SHOW_VERSION
};

const struct flag lrzsz_flags[] = {
    {XMODEM, 'X', FOR_BOTH, "xmodem", NULL, "use XMODEM"},
    {YMODEM, 0, FOR_BOTH, "ymodem", NULL, "use YMODEM"},
    {ONE_K, 'k', FOR_SEND, "1k", NULL, "send 1024-byte blocks"},
    {CRC, 'c', FOR_RECEIVE, "with-crc", NULL, "ask for the CRC in XMODEM"},
    {ASCII, 'a', FOR_BOTH, "ascii", NULL, "text: CR LF and ^Z on the line"},
    {BINARY, 'b', FOR_BOTH, "binary", NULL, "binary, the default"},
    {FULL_PATH, 'f', FOR_SEND, "full-path", NULL, "send names with their path"},
    {TWO_STOP, '2', FOR_SEND, "twostop", NULL, "two stop bits"},
    {UNLINK, 'u', FOR_SEND, "unlink", NULL, "delete after a confirmed send"},
    {OVERWRITE, 'y', FOR_RECEIVE, "overwrite", NULL, "replace existing files"},
    {PROTECT, 'p', FOR_RECEIVE, "protect", NULL, "never replace a file"},
    {RENAME, 'E', FOR_RECEIVE, "rename", NULL, "take NAME.0 if NAME exists"},
    {APPEND, '+', FOR_RECEIVE, "append", NULL, "append to existing files"},
    {UPPER_CASE, 'u', FOR_RECEIVE, "keep-uppercase", NULL,
     "leave names in capitals"},
    {DISCARD, 'D', FOR_RECEIVE, "null", NULL, "discard what arrives"},
    {TIMEOUT, 't', FOR_BOTH, "timeout", "TENTHS",
     "wait for a reply or a block"},
    {NO_TIMEOUTS, 'O', FOR_BOTH, "disable-timeouts", NULL, "do not time out"},
    {DELAY, 0, FOR_BOTH, "delay-startup", "SECS", "sleep first"},
    {TCP_CLIENT, 0, FOR_BOTH, "tcp-client", "HOST:PORT",
     "connect to this, and use it as the line"},
    {QUIET, 'q', FOR_BOTH, "quiet", NULL, "print errors only"},
    {VERBOSE, 'v', FOR_BOTH, "verbose", NULL, "print retries; twice, progress"},
    {HELP, 'h', FOR_BOTH, "help", NULL, "print this help"},
    {SHOW_VERSION, 0, FOR_BOTH, "version", NULL, "print the version"},

    {ZMODEM, 'Z', FOR_BOTH, "zmodem", NULL, NULL},
    {ZMODEM, 'c', FOR_SEND, "command", "COMMAND", NULL},
    {ZMODEM, 'i', FOR_SEND, "immediate-command", "COMMAND", NULL},
    {ZMODEM, 0, FOR_BOTH, "tcp", NULL, NULL},
    {ZMODEM, 0, FOR_BOTH, "tcp-server", NULL, NULL},
    {UNSUPPORTED, 'd', FOR_SEND, "dot-to-slash", NULL, NULL},

    {IGNORED, '+', FOR_SEND, "append", NULL, NULL},
    {IGNORED, '4', FOR_SEND, "try-4k", NULL, NULL},
    {IGNORED, 0, FOR_SEND, "start-4k", NULL, NULL},
    {IGNORED, '8', FOR_SEND, "try-8k", NULL, NULL},
    {IGNORED, 0, FOR_SEND, "start-8k", NULL, NULL},
    {IGNORED, 'C', FOR_SEND, "command-tries", "N", NULL},
    {IGNORED, 'E', FOR_SEND, "rename", NULL, NULL},
    {IGNORED, 'H', FOR_SEND, "crc-check", NULL, NULL},
    {IGNORED, 'L', FOR_SEND, "packetlen", "N", NULL},
    {IGNORED, 'l', FOR_SEND, "framelen", "N", NULL},
    {IGNORED, 'n', FOR_SEND, "newer", NULL, NULL},
    {IGNORED, 'N', FOR_SEND, "newer-or-longer", NULL, NULL},
    {IGNORED, 'o', FOR_SEND, "16-bit-crc", NULL, NULL},
    {IGNORED, 'p', FOR_SEND, "protect", NULL, NULL},
    {IGNORED, 'T', FOR_SEND, "turbo", NULL, NULL},
    {IGNORED, 'y', FOR_SEND, "overwrite", NULL, NULL},
    {IGNORED, 'Y', FOR_SEND, "overwrite-or-skip", NULL, NULL},
    {IGNORED, 'C', FOR_RECEIVE, "allow-remote-commands", NULL, NULL},
    {IGNORED, 0, FOR_RECEIVE, "errors", "N", NULL},
    {IGNORED, 0, FOR_RECEIVE, "o-sync", NULL, NULL},
    {IGNORED, 'B', FOR_BOTH, "bufsize", "N", NULL},
    {IGNORED, 'e', FOR_BOTH, "escape", NULL, NULL},
    {IGNORED, 'm', FOR_BOTH, "min-bps", "N", NULL},
    {IGNORED, 'M', FOR_BOTH, "min-bps-time", "N", NULL},
    {IGNORED, 'r', FOR_BOTH, "resume", NULL, NULL},
    {IGNORED, 'R', FOR_BOTH, "restricted", NULL, NULL},
    {IGNORED, 's', FOR_BOTH, "stop-at", "TIME", NULL},
    {IGNORED, 'S', FOR_BOTH, "timesync", NULL, NULL},
    {IGNORED, 0, FOR_BOTH, "syslog", NULL, NULL},
    {IGNORED, 'U', FOR_BOTH, "unrestrict", NULL, NULL},
    {IGNORED, 'w', FOR_BOTH, "windowsize", "N", NULL},
    {0},
};

enum {
    TENTHS_MIN = 10,
    TENTHS_MAX = 1000,
    LRZSZ_SKIPPED = 1,
    LRZSZ_FAILED = 128
};

struct parser {
    struct plan *plan;
    struct step *step;
    char *address; /* room for the name of the line */
    struct scan scan;
    enum option protocol;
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

enum side lrzsz_side(const char *program)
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
    return (length > 0 && length < TEXT_MAX && strchr(address, ':') != NULL) ||
           problem_misuse(parser->scan.problem,
                          "--tcp-client: the form is HOST:PORT");
}

static bool take_option(struct parser *parser)
{
    const struct scan *scan = &parser->scan;
    const enum option option = (enum option)scan->flag->id;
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

    command_set_direction(parser->step, sending);
    /* With no name to store it under, rx takes one from the sender. */
    settings->batch =
        parser->protocol == YMODEM || (!sending && parser->scan.operands == 0);
    settings->blocks = given[ONE_K] ? BLOCKS_1K_SHORT_TAIL : BLOCKS_128;
    settings->ask =
        sending || settings->batch || given[CRC] ? ASK_CRC_THEN_SUM : ASK_SUM;
    if (given[NO_TIMEOUTS]) {
        settings->wait = FOREVER;
        settings->retries = RETRIES_MAX;
        settings->no_resend = true;
    }
}

static void translate(const struct parser *parser, bool sending)
{
    const bool *given = parser->given;
    struct plan *plan = parser->plan;

    set_protocol(parser, sending);
    parser->step->files = (struct file_options){
        .paths = parser->scan.words,
        .count = parser->scan.operands,
        .text = given[ASCII] && !given[BINARY],
        .keep_path = given[FULL_PATH],
        .tty_hint =
            "the line is standard input and output, so redirect those to it",
        .name_hint = "",
        .take_mode = true,
        .skip_unreadable = true,
        .unlink_sent = given[UNLINK],
        .collision = choose_collision(given, parser->step->settings.batch),
        .force_hint = given[PROTECT] ? "" : "; -y would replace it",
        .lower_case = !given[UPPER_CASE],
        .discard = given[DISCARD]};
    for (size_t i = 0; sending && i < parser->scan.operands; i++)
        plan->line.stdout_only |= strcmp(parser->scan.words[i], "-") == 0;
    plan->line.connect_wait = parser->step->settings.timeout;
    plan->line.tty.two_stop_bits = given[TWO_STOP];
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
                                     .side = lrzsz_side(program),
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
    if (parser.protocol == ZMODEM)
        return problem_misuse(problem, "ZMODEM is not supported; use --ymodem, "
                                       "or the sz and rz of lrzsz");
    translate(&parser, sending);
    const bool batch = parser.step->settings.batch;

    if (sending)
        return parser.scan.operands > 0 ||
               problem_misuse(problem, "name the FILE to send");
    return parser.scan.operands == (batch ? 0 : 1) ||
           problem_misuse(problem, batch ? "YMODEM takes no FILE to receive"
                                         : "XMODEM carries one FILE");
}

int lrzsz_status(enum status status, bool files_skipped)
{
    if (status == STATUS_OK)
        return files_skipped ? LRZSZ_SKIPPED : 0;
    return status == STATUS_USAGE ? STATUS_USAGE : LRZSZ_FAILED;
}
