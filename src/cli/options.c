#include "cli/options.h"

#include <string.h>

#include "core/ascii.h"
#include "core/header.h"

enum option {
    OPTION_1K,
    OPTION_BLOCK,
    OPTION_YMODEM,
    OPTION_STREAMING,
    OPTION_CHECKSUM,
    OPTION_CRC,
    OPTION_ETB,
    OPTION_TEXT,
    OPTION_PAD,
    OPTION_SIZE,
    OPTION_STRIP,
    OPTION_DIRECTORY,
    OPTION_FORCE,
    OPTION_NAME,
    OPTION_BAUD,
    OPTION_RTSCTS,
    OPTION_COMMAND,
    OPTION_BYTE_DELAY,
    OPTION_BLOCK_DELAY,
    OPTION_ECHO,
    OPTION_WAIT,
    OPTION_TIMEOUT,
    OPTION_RETRIES,
    OPTION_RELAXED,
    OPTION_NO_PROMPT,
    OPTION_NO_RESEND,
    OPTION_LENIENT_END,
    OPTION_QUIET,
    OPTION_VERBOSE,
    OPTION_PROGRESS,
    OPTION_TRACE,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
};

/* In the order of enum option, which is also that of --help. */
const struct flag native_flags[] = {
    {OPTION_1K, 'k', FOR_BOTH, "1k", NULL, "send 1024-byte blocks, not 128"},
    {OPTION_BLOCK, 0, FOR_BOTH, "block", "128|1024",
     "send this size only, to the very end"},
    {OPTION_YMODEM, 'y', FOR_BOTH, "ymodem", NULL,
     "YMODEM: a batch, with names and exact sizes"},
    {OPTION_STREAMING, 'g', FOR_BOTH, "streaming", NULL,
     "ask for YMODEM-g, which has no ACKs (implies -y)"},
    {OPTION_CHECKSUM, 0, FOR_BOTH, "checksum", NULL, "use the checksum only"},
    {OPTION_CRC, 0, FOR_BOTH, "crc", NULL, "use the CRC only"},
    {OPTION_ETB, 0, FOR_BOTH, "etb", NULL, "close with ETB after EOT"},
    {OPTION_TEXT, 'a', FOR_BOTH, "text", NULL,
     "CP/M text: CR LF and a closing ^Z on the line"},
    {OPTION_PAD, 0, FOR_BOTH, "pad", "BYTE", "fill of the last block (0x1a)"},
    {OPTION_SIZE, 0, FOR_RECEIVE, "size", "N", "keep exactly N bytes"},
    {OPTION_STRIP, 0, FOR_RECEIVE, "strip", NULL, "drop trailing pad bytes"},
    {OPTION_DIRECTORY, 'C', FOR_RECEIVE, "directory", "DIR",
     "where a batch lands (.)"},
    {OPTION_FORCE, 'f', FOR_RECEIVE, "force", NULL,
     "let a batch replace files"},
    {OPTION_NAME, 0, FOR_SEND, "name", "NAME",
     "the YMODEM name of the one FILE"},
    {OPTION_BAUD, 'b', FOR_BOTH, "baud", "N|keep",
     "the rate (115200 on a named tty, else keep)"},
    {OPTION_RTSCTS, 0, FOR_BOTH, "rtscts", NULL, "hardware flow control"},
    {OPTION_COMMAND, 'c', FOR_BOTH, "command", "TEXT",
     "type TEXT and CR at the device first"},
    {OPTION_BYTE_DELAY, 0, FOR_BOTH, "byte-delay", "MS", "pause between bytes"},
    {OPTION_BLOCK_DELAY, 0, FOR_BOTH, "block-delay", "MS",
     "pause before each block or reply"},
    {OPTION_ECHO, 0, FOR_BOTH, "echo", NULL,
     "the line echoes what we send (two-wire RS-485)"},
    {OPTION_WAIT, 'w', FOR_BOTH, "wait", "SECS",
     "for the other side (send 60, receive 112; 0 for ever)"},
    {OPTION_TIMEOUT, 't', FOR_BOTH, "timeout", "SECS",
     "for a reply or a block (10)"},
    {OPTION_RETRIES, 'r', FOR_BOTH, "retries", "N", "tries per block (10)"},
    {OPTION_RELAXED, 0, FOR_BOTH, "relaxed", NULL,
     "long waits, and no quick recovery"},
    {OPTION_NO_PROMPT, 0, FOR_SEND, "no-prompt", NULL,
     "start at once, without a prompt"},
    {OPTION_NO_RESEND, 0, FOR_BOTH, "no-resend", NULL,
     "resend only when asked"},
    {OPTION_LENIENT_END, 0, FOR_BOTH, "lenient-end", NULL,
     "count status 6 as success"},
    {OPTION_QUIET, 'q', FOR_BOTH, "quiet", NULL, "print errors only"},
    {OPTION_VERBOSE, 'v', FOR_BOTH, "verbose", NULL,
     "print retries and the device's text"},
    {OPTION_PROGRESS, 0, FOR_BOTH, "progress", NULL,
     "print progress even off a terminal"},
    {OPTION_TRACE, 0, FOR_BOTH, "trace", "FILE",
     "log both directions, decoded"},
    {OPTION_HELP, 'h', FOR_BOTH, "help", NULL, "print this help"},
    {OPTION_VERSION, 'V', FOR_BOTH, "version", NULL, "print the version"},
    {0},
};

#define SEND_WAIT (60 * SECOND)
#define TIMEOUT (10 * SECOND)
#define TIMEOUT_RELAXED (30 * SECOND)

enum {
    RETRIES = 10,
    BAUD = 115200,
    BAUD_MAX = 1000000000
};

struct parser {
    struct options *options;
    struct scan scan;
    bool given[OPTION_COUNT];
};

void options_init(struct options *options)
{
    *options = (struct options){.program = "xmodem",
                                .settings = {.pad = CPM_EOF,
                                             .keep = SIZE_UNKNOWN,
                                             .wait = SEND_WAIT,
                                             .timeout = TIMEOUT,
                                             .retries = RETRIES}};
}

/* Reads what follows a backslash. Returns -1 if that makes no sense. */
static int unescape(const char **cursor)
{
    const char *text = (*cursor)++;

    if (*text == 'r')
        return '\r';
    if (*text == 'n')
        return '\n';
    if (*text == '\\')
        return '\\';
    if (*text != 'x' || scan_digit(text[1]) < 0 || scan_digit(text[2]) < 0)
        return -1;
    *cursor += 2;
    return scan_digit(text[1]) * 16 + scan_digit(text[2]);
}

static bool take_command(struct options *options, const struct scan *scan)
{
    const char *text = scan->value;
    size_t length = 0;

    while (*text != '\0' && strcmp(text, "\\c") != 0) {
        int byte = (unsigned char)*text++;

        if (byte == '\\')
            byte = unescape(&text);
        if (byte < 0)
            return problem_misuse(scan->problem,
                                  "--command: the escapes are \\r, \\n, \\xHH, "
                                  "\\\\ and a final \\c");
        if (length == COMMAND_MAX - 1)
            return problem_misuse(scan->problem,
                                  "--command: longer than %d bytes",
                                  COMMAND_MAX - 1);
        options->command[length++] = (uint8_t)byte;
    }
    if (*text == '\0')
        options->command[length++] = '\r';
    options->settings.command = options->command;
    options->settings.command_length = length;
    return true;
}

static bool take_block(struct settings *settings, const struct scan *scan)
{
    const bool large = strcmp(scan->value, "1024") == 0;

    settings->blocks = large ? BLOCKS_1K_ONLY : BLOCKS_128;
    return large || strcmp(scan->value, "128") == 0 ||
           problem_misuse(scan->problem, "--block: '%s' is not 128 or 1024",
                          scan->value);
}

static bool take_baud(struct options *options, const struct scan *scan)
{
    uint64_t baud = 0;

    if (strcmp(scan->value, "keep") != 0 &&
        !scan_number(scan, 1, BAUD_MAX, &baud))
        return problem_misuse(scan->problem,
                              "--baud: '%s' is not a rate, such as 115200, or "
                              "'keep'",
                              scan->value);
    options->baud = (uint32_t)baud;
    return true;
}

static bool take_value(struct options *options, const struct scan *scan)
{
    struct settings *settings = &options->settings;
    uint64_t number = 0;
    bool valid = true;

    switch (scan->flag->id) {
    case OPTION_BLOCK:
        return take_block(settings, scan);
    case OPTION_BAUD:
        return take_baud(options, scan);
    case OPTION_COMMAND:
        return take_command(options, scan);
    case OPTION_SIZE:
        return scan_number(scan, 0, INT64_MAX, &settings->keep);
    case OPTION_BYTE_DELAY:
        return scan_time(scan, MILLISECOND, 0, SECOND, &settings->byte_delay);
    case OPTION_BLOCK_DELAY:
        return scan_time(scan, MILLISECOND, 0, 60 * SECOND,
                         &settings->block_delay);
    case OPTION_WAIT:
        return scan_time(scan, SECOND, 0, 365 * DAY, &settings->wait);
    case OPTION_TIMEOUT:
        return scan_time(scan, SECOND, 10 * MILLISECOND, DAY,
                         &settings->timeout);
    case OPTION_PAD:
        valid = scan_number(scan, 0, UINT8_MAX, &number);
        settings->pad = (uint8_t)number;
        break;
    case OPTION_RETRIES:
        valid = scan_number(scan, 1, RETRIES_MAX, &number);
        settings->retries = (unsigned)number;
        break;
    case OPTION_DIRECTORY:
        options->directory = scan->value;
        break;
    case OPTION_NAME:
        options->name = scan->value;
        break;
    case OPTION_TRACE:
        options->trace = scan->value;
        break;
    default:
        break;
    }
    return valid;
}

static void take_switches(struct options *options, const bool *given)
{
    struct settings *settings = &options->settings;

    settings->batch = given[OPTION_YMODEM] || given[OPTION_STREAMING];
    settings->etb = given[OPTION_ETB];
    settings->echo = given[OPTION_ECHO];
    settings->relaxed = given[OPTION_RELAXED];
    settings->no_prompt = given[OPTION_NO_PROMPT];
    settings->no_resend = given[OPTION_NO_RESEND];
    settings->lenient_end = given[OPTION_LENIENT_END];
    options->text = given[OPTION_TEXT];
    options->strip = given[OPTION_STRIP];
    options->rtscts = given[OPTION_RTSCTS];
    options->quiet = given[OPTION_QUIET];
    options->verbose = given[OPTION_VERBOSE] && !options->quiet;
    options->progress = given[OPTION_PROGRESS];
    if (given[OPTION_FORCE])
        options->existing = EXISTING_REPLACE;

    if (!given[OPTION_BLOCK] && settings->batch)
        settings->blocks = BLOCKS_1K;
    else if (!given[OPTION_BLOCK] && given[OPTION_1K])
        settings->blocks = BLOCKS_1K_SHORT_TAIL;
    if (given[OPTION_STREAMING] && options->action == ACTION_RECEIVE)
        settings->ask = ASK_STREAM;
    else if (given[OPTION_CRC])
        settings->ask = ASK_CRC;
    else if (given[OPTION_CHECKSUM])
        settings->ask = ASK_SUM;
    if (!given[OPTION_TIMEOUT] && settings->relaxed)
        settings->timeout = TIMEOUT_RELAXED;
    if (!given[OPTION_WAIT] && options->action == ACTION_RECEIVE)
        settings->wait = RECEIVE_WAIT;
    if (settings->wait == 0)
        settings->wait = FOREVER;
}

static bool take_action(struct parser *parser)
{
    struct options *options = parser->options;
    struct problem *problem = parser->scan.problem;

    if (parser->scan.operands == 0)
        return problem_misuse(problem, "say send or receive, as in 'xmodem "
                                       "send FILE /dev/ttyUSB0'; try --help");
    const char *word = parser->scan.words[0];

    if (strcmp(word, "help") == 0)
        options->action = ACTION_HELP;
    else if (strcmp(word, "send") == 0)
        options->action = ACTION_SEND;
    else if (strcmp(word, "receive") == 0 || strcmp(word, "recv") == 0)
        options->action = ACTION_RECEIVE;
    else
        return problem_misuse(problem,
                              "'%s' is not send or receive; try --help", word);
    options->files = parser->scan.words + 1;
    options->file_count = parser->scan.operands - 1;
    return true;
}

/* An option that would silently do nothing is an error. */
static bool check_combination(const struct parser *parser)
{
    static const enum option clashes[][2] = {
        {OPTION_CHECKSUM, OPTION_CRC},   {OPTION_CHECKSUM, OPTION_STREAMING},
        {OPTION_SIZE, OPTION_STRIP},     {OPTION_SIZE, OPTION_YMODEM},
        {OPTION_SIZE, OPTION_STREAMING}, {OPTION_ETB, OPTION_YMODEM},
        {OPTION_ETB, OPTION_STREAMING}};
    const struct options *options = parser->options;
    const bool sending = options->action == ACTION_SEND;
    const bool *given = parser->given;
    struct problem *problem = parser->scan.problem;

    for (const struct flag *flag = native_flags; flag->name != NULL; flag++)
        if (given[flag->id] && flag->side == (sending ? FOR_RECEIVE : FOR_SEND))
            return problem_misuse(problem, "--%s is for %s only", flag->name,
                                  sending ? "receive" : "send");
    for (size_t i = 0; i < sizeof clashes / sizeof *clashes; i++)
        if (given[clashes[i][0]] && given[clashes[i][1]])
            return problem_misuse(problem, "--%s does not go with --%s",
                                  native_flags[clashes[i][0]].name,
                                  native_flags[clashes[i][1]].name);
    if (!options->settings.batch &&
        (given[OPTION_NAME] || given[OPTION_DIRECTORY]))
        return problem_misuse(problem, "--%s needs -y: XMODEM has no names",
                              sending ? "name" : "directory");
    if (given[OPTION_NAME] &&
        (options->name[0] == '\0' || strlen(options->name) > HEADER_NAME_MAX))
        return problem_misuse(problem, "--name: give 1 to %d bytes",
                              HEADER_NAME_MAX);
    return true;
}

static bool is_tcp(const char *operand)
{
    return strncmp(operand, "tcp:", strlen("tcp:")) == 0;
}

static bool take_operands(struct options *options,
                          bool (*is_line)(const char *operand),
                          struct problem *problem)
{
    const bool batch = options->settings.batch;
    const bool sending = options->action == ACTION_SEND;
    size_t count = options->file_count;

    if (batch && !sending) {
        if (count > 1 || (count == 1 && !is_line(options->files[0])))
            return problem_misuse(
                problem,
                "%s: receive -y takes only a LINE, as the "
                "sender names the files; -C sets their folder",
                options->files[0]);
    } else if (count == 0 ||
               (count == 1 && sending && batch && is_line(options->files[0]))) {
        return problem_misuse(problem, "name the FILE to %s",
                              sending ? "send" : "receive");
    } else if (!batch && count > 2) {
        return problem_misuse(problem,
                              "too many operands: XMODEM carries one FILE, -y "
                              "carries several, and -b sets the rate");
    }
    if (batch ? count > 0 && is_line(options->files[count - 1]) : count == 2)
        options->line = options->files[--count];
    options->file_count = count;
    if (options->name != NULL && count > 1)
        return problem_misuse(problem, "--name is for one FILE");
    for (size_t i = 0; i < count; i++) {
        if (strcmp(options->files[i], "-") == 0 && options->line == NULL)
            return problem_misuse(problem,
                                  "FILE '-' needs a LINE, since "
                                  "standard input and output are taken");
        if (is_tcp(options->files[i]))
            return problem_misuse(problem,
                                  "%s: a line, not a file; are the operands "
                                  "swapped? The order is FILE LINE",
                                  options->files[i]);
    }
    return true;
}

bool options_parse(struct options *options, char **words,
                   bool (*is_line)(const char *operand),
                   struct problem *problem)
{
    struct parser parser = {.options = options,
                            .scan = {.flags = native_flags,
                                     .side = FOR_BOTH,
                                     .words = words,
                                     .problem = problem}};

    while (scan_next(&parser.scan)) {
        const int id = parser.scan.flag->id;

        parser.given[id] = true;
        if (id == OPTION_HELP || id == OPTION_VERSION) {
            options->action = id == OPTION_HELP ? ACTION_HELP : ACTION_VERSION;
            return true;
        }
        if (!take_value(options, &parser.scan))
            return false;
    }
    if (parser.scan.failed || !take_action(&parser))
        return false;
    if (options->action == ACTION_HELP)
        return true;
    take_switches(options, parser.given);
    if (!check_combination(&parser) ||
        !take_operands(options, is_line, problem))
        return false;
    if (!parser.given[OPTION_BAUD] && options->line != NULL &&
        !is_tcp(options->line))
        options->baud = BAUD;
    return true;
}
