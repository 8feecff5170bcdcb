/*
 * Defines the options that are accepted under lrzsz's names. A letter can have
 * two rows, since it may mean different things to a sender and to a receiver.
 */
#include "cli/lrzsz/option_table.h"

#include <stdio.h>
#include <string.h>

#define SWITCH(member) SETS(struct lrzsz_options, member)
#define VALUE(name, reader, member)                                            \
    READS(struct lrzsz_options, name, reader, member)
#define PROTOCOL(which) VALUE(NULL, set_protocol, protocol), .constant = (which)
/*
 * MANAGEMENT completes the row of an option that sets the management byte of
 * ZFILE, with which sz asks the receiver how to treat a file that already
 * exists.
 */
#define MANAGEMENT(what)                                                       \
    VALUE(NULL, set_byte, step.settings.zmodem.management), .constant = (what)

enum {
    TENTHS_MIN = 10,
    TENTHS_MAX = 1000
};

typedef enum protocol set_protocol_field;
static bool set_protocol(const struct scan *scan, void *field)
{
    *(enum protocol *)field = (enum protocol)scan->option->constant;
    return true;
}

typedef uint8_t set_byte_field;
static bool set_byte(const struct scan *scan, void *field)
{
    *(uint8_t *)field = (uint8_t)scan->option->constant;
    return true;
}

/* The first -v turns on verbose output, and a second -v adds progress. */
typedef struct report_options raise_verbosity_field;
static bool raise_verbosity(const struct scan *scan, void *field)
{
    struct report_options *report = field;

    (void)scan;
    report->progress = report->verbose;
    report->verbose = true;
    return true;
}

/*
 * Reads the length of a ZMODEM subpacket or window. These options have no
 * effect in XMODEM, so an invalid value is ignored instead of being an error.
 */
typedef size_t read_length_field;
static bool read_length(const struct scan *scan, void *field)
{
    uint64_t length = 0;

    if (value_number(scan, 1, INT32_MAX, &length))
        *(size_t *)field = (size_t)length;
    return true;
}

typedef micros read_tenths_field;
static bool read_tenths(const struct scan *scan, void *field)
{
    uint64_t tenths = 0;

    if (!value_number(scan, TENTHS_MIN, TENTHS_MAX, &tenths))
        return false;
    *(micros *)field = (micros)tenths * SECOND / 10;
    return true;
}

/*
 * Turns HOST:PORT into the line name tcp:HOST:PORT. The form <HOST>:PORT is
 * also accepted, because lrzsz prints and accepts addresses in that form.
 */
typedef const char *read_address_field;
static bool read_address(const struct scan *scan, void *field)
{
    const char *address = scan->value;
    const char *bracket = address[0] == '<' ? strchr(address, '>') : NULL;
    const size_t size = sizeof "tcp:" + strlen(address);
    char *name = arena_allocate(scan->arena, size, scan->problem);

    if (name == NULL)
        return false;
    if (strchr(address, ':') == NULL)
        return problem_misuse(scan->problem,
                              "--tcp-client: the form is HOST:PORT");
    if (bracket == NULL)
        (void)snprintf(name, size, "tcp:%s", address);
    else
        (void)snprintf(name, size, "tcp:%.*s%s", (int)(bracket - address - 1),
                       address + 1, bracket + 1);
    *(const char **)field = name;
    return true;
}

static bool refuse_unsupported(const struct scan *scan, void *field)
{
    (void)field;
    return problem_misuse(scan->problem, "%s is not supported", scan->subject);
}

const struct option lrzsz_table[] = {
    {'X', "xmodem", FOR_TRANSFERS, "use XMODEM", PROTOCOL(XMODEM)},
    {0, "ymodem", FOR_TRANSFERS, "use YMODEM", PROTOCOL(YMODEM)},
    {'Z', "zmodem", FOR_TRANSFERS, "use ZMODEM", PROTOCOL(ZMODEM)},
    {'k', "1k", FOR_SEND, "send 1024-byte blocks", SWITCH(one_k)},
    {'c', "with-crc", FOR_RECEIVE, "ask for the CRC in XMODEM", SWITCH(crc)},
    {'a', "ascii", FOR_TRANSFERS,
     "text, with CR LF and ^Z; no effect in ZMODEM", SWITCH(ascii)},
    {'b', "binary", FOR_TRANSFERS, "binary, the default", SWITCH(binary)},
    {'f', "full-path", FOR_SEND, "send names with their path",
     SWITCH(step.files.keep_path)},
    {'2', "twostop", FOR_SEND, "two stop bits",
     SWITCH(plan.line.tty.two_stop_bits)},
    {'u', "unlink", FOR_SEND, "delete after a confirmed send",
     SWITCH(step.files.unlink_sent)},
    {'y', "overwrite", FOR_RECEIVE, "replace existing files",
     SWITCH(overwrite)},
    {'p', "protect", FOR_RECEIVE, "never replace a file", SWITCH(protect)},
    {'E', "rename", FOR_RECEIVE, "take NAME.0 if NAME exists", SWITCH(rename)},
    {'+', "append", FOR_RECEIVE, "append to existing files", SWITCH(append)},
    {'u', "keep-uppercase", FOR_RECEIVE, "leave names in capitals",
     SWITCH(upper_case)},
    {'D', "null", FOR_RECEIVE, "discard what arrives",
     SWITCH(step.files.discard)},
    {'e', "escape", FOR_TRANSFERS, "ZMODEM: escape every control byte",
     SWITCH(step.settings.zmodem.escape)},
    {'r', "resume", FOR_TRANSFERS,
     "ZMODEM: go on with a file that was cut short",
     SWITCH(step.settings.zmodem.resume)},
    {'o', "16-bit-crc", FOR_SEND, "ZMODEM: never use CRC-32",
     SWITCH(step.settings.zmodem.crc16)},
    {'l', "framelen", FOR_SEND, "ZMODEM: send at most N bytes in a subpacket",
     VALUE("N", read_length, step.settings.zmodem.packet_max)},
    {'w', "windowsize", FOR_SEND, "ZMODEM: keep at most N bytes unacknowledged",
     VALUE("N", read_length, step.settings.zmodem.window_max)},
    {'y', "overwrite", FOR_SEND, "ZMODEM: ask the receiver to replace files",
     MANAGEMENT(ZMCLOB)},
    {'p', "protect", FOR_SEND, "ZMODEM: ask it to keep the files that it has",
     MANAGEMENT(ZMPROT)},
    {'t', "timeout", FOR_TRANSFERS, "wait for a reply or a block",
     VALUE("TENTHS", read_tenths, step.settings.timeout)},
    {'O', "disable-timeouts", FOR_TRANSFERS, "do not time out",
     SWITCH(no_timeouts)},
    {0, "delay-startup", FOR_TRANSFERS, "sleep first",
     VALUE("SECS", read_seconds, plan.startup_delay)},
    {0, "tcp-client", FOR_TRANSFERS, "connect to this, and use it as the line",
     VALUE("HOST:PORT", read_address, plan.line.name)},
    {'q', "quiet", FOR_TRANSFERS, "print errors only",
     SWITCH(plan.report.quiet)},
    {'v', "verbose", FOR_TRANSFERS, "print retries; twice, progress",
     VALUE(NULL, raise_verbosity, plan.report)},
    {'h', "help", FOR_TRANSFERS, "print this help", SWITCH(help)},
    {0, "version", FOR_TRANSFERS, "print the version", SWITCH(version)},
    {'+', "append", FOR_SEND, MANAGEMENT(ZMAPND)},
    {'E', "rename", FOR_SEND, MANAGEMENT(ZMCHNG)},
    {0, "1024", FOR_SEND, SWITCH(one_k)},
    {0, "no-unixmode", FOR_SEND, SWITCH(step.files.hides_mode)},
    {0, "newer", FOR_RECEIVE, SWITCH(newer)},
    {0, "newer-or-longer", FOR_RECEIVE, SWITCH(newer_or_longer)},
    /*
     * With --crc-check, lrzsz skips a file that is identical to the one
     * offered. Overwriting that file leaves the same bytes.
     */
    {0, "crc-check", FOR_RECEIVE, SWITCH(overwrite)},
    {'H', "crc-check", FOR_SEND, MANAGEMENT(ZMCRC)},
    {'L', "packetlen", FOR_SEND,
     VALUE("N", read_length, step.settings.zmodem.packet_max)},
    {'n', "newer", FOR_SEND, MANAGEMENT(ZMNEW)},
    {'N', "newer-or-longer", FOR_SEND, MANAGEMENT(ZMNEWL)},
    {'Y', "overwrite-or-skip", FOR_SEND, MANAGEMENT(ZMCLOB | ZMSKNOLOC)},

    /* These options are not supported, and giving one is an error. */
    {'c', "command", FOR_SEND, .value = "COMMAND", .read = refuse_unsupported},
    {'i', "immediate-command", FOR_SEND, .value = "COMMAND",
     .read = refuse_unsupported},
    {0, "tcp", FOR_TRANSFERS, .read = refuse_unsupported},
    {0, "tcp-server", FOR_TRANSFERS, .read = refuse_unsupported},
    {'d', "dot-to-slash", FOR_SEND, .read = refuse_unsupported},

    /* The remaining options are accepted and ignored; see xmodem-lrzsz(1). */
    {'4', "try-4k", FOR_SEND, .value = NULL},
    {0, "start-4k", FOR_SEND, .value = NULL},
    {'8', "try-8k", FOR_SEND, .value = NULL},
    {0, "start-8k", FOR_SEND, .value = NULL},
    {'C', "command-tries", FOR_SEND, .value = "N"},
    {0, "cmdtries", FOR_SEND, .value = "N"},
    {'T', "turbo", FOR_SEND, .value = NULL},
    {'C', "allow-remote-commands", FOR_RECEIVE, .value = NULL},
    {0, "allow-commands", FOR_RECEIVE, .value = NULL},
    {0, "junk-path", FOR_RECEIVE, .value = NULL},
    {0, "errors", FOR_RECEIVE, .value = "N"},
    {0, "o-sync", FOR_RECEIVE, .value = NULL},
    {'B', "bufsize", FOR_TRANSFERS, .value = "N"},
    {'m', "min-bps", FOR_TRANSFERS, .value = "N"},
    {'M', "min-bps-time", FOR_TRANSFERS, .value = "N"},
    {'R', "restricted", FOR_TRANSFERS, .value = NULL},
    {'s', "stop-at", FOR_TRANSFERS, .value = "TIME"},
    {'S', "timesync", FOR_TRANSFERS, .value = NULL},
    {0, "syslog", FOR_TRANSFERS, .value = NULL, .may_have_value = true},
    {'U', "unrestrict", FOR_TRANSFERS, .value = NULL},
    {'w', "windowsize", FOR_RECEIVE, .value = "N"},
    {0},
};

_Static_assert(sizeof lrzsz_table / sizeof *lrzsz_table <= OPTIONS_MAX,
               "raise OPTIONS_MAX");
