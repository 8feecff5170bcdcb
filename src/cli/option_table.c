/*
 * Defines xmodem's own options, and the readers that only they use. To add an
 * option, give it a field in core/settings.h or another part of the plan, and a
 * row in the table below.
 */
#include "cli/options.h"

#include <string.h>

#define SWITCH(member) SETS(struct options, member)
#define VALUE(name, reader, member) READS(struct options, name, reader, member)

enum {
    FOR_JOB = FOR_ALL | WHOLE_JOB,
    XMODEM_ONLY = NOT_YMODEM | NOT_ZMODEM,
    ZMODEM_ONLY = NOT_XMODEM | NOT_YMODEM
};

typedef enum block_plan read_block_field;
static bool read_block(const struct scan *scan, void *field)
{
    const bool large = strcmp(scan->value, "1024") == 0;

    if (!large && strcmp(scan->value, "128") != 0)
        return problem_misuse(scan->problem, "--block: '%s' is not 128 or 1024",
                              scan->value);
    *(enum block_plan *)field = large ? BLOCKS_1K_ONLY : BLOCKS_128;
    return true;
}

typedef uint8_t read_byte_field;
static bool read_byte(const struct scan *scan, void *field)
{
    uint64_t number = 0;
    const bool valid = value_number(scan, 0, UINT8_MAX, &number);

    *(uint8_t *)field = (uint8_t)number;
    return valid;
}

typedef enum eol read_eol_field;
static bool read_eol(const struct scan *scan, void *field)
{
    static const char *const names[] = {[EOL_KEEP] = "keep",
                                        [EOL_CR] = "cr",
                                        [EOL_LF] = "lf",
                                        [EOL_CRLF] = "crlf"};
    enum eol *eol = field;

    for (*eol = EOL_KEEP; *eol <= EOL_CRLF; ++*eol)
        if (strcmp(scan->value, names[*eol]) == 0)
            return true;
    return problem_misuse(
        scan->problem, "--eol: '%s' is not cr, lf, crlf or keep", scan->value);
}

typedef uint32_t read_baud_field;
static bool read_baud(const struct scan *scan, void *field)
{
    *(uint32_t *)field = BAUD_KEEP;
    if (strcmp(scan->value, "keep") == 0 || read_rate(scan, field))
        return true;
    return problem_append(scan->problem, ", or 'keep'");
}

typedef micros read_byte_delay_field;
static bool read_byte_delay(const struct scan *scan, void *field)
{
    return value_time(scan, MILLISECOND, 0, SECOND, field);
}

typedef micros read_block_delay_field;
static bool read_block_delay(const struct scan *scan, void *field)
{
    return value_time(scan, MILLISECOND, 0, 60 * SECOND, field);
}

typedef micros read_timeout_field;
static bool read_timeout(const struct scan *scan, void *field)
{
    /*
     * Only capture allows 0, but the verb may not be known yet, so
     * options_check_timeout() checks that later.
     */
    return value_time(scan, SECOND, 0, 0, field) ||
           value_time(scan, SECOND, 10 * MILLISECOND, DAY, field);
}

typedef unsigned read_retries_field;
static bool read_retries(const struct scan *scan, void *field)
{
    uint64_t number = 0;
    const bool valid = value_number(scan, 1, RETRIES_MAX, &number);

    *(unsigned *)field = (unsigned)number;
    return valid;
}

const struct option option_table[] = {
    {.name = "", .help = "protocol"},
    {'k', "1k", FOR_TRANSFERS | NOT_ZMODEM, "send 1024-byte blocks, not 128",
     SWITCH(one_k), .ignored_by = FOR_RECEIVE},
    {0, "block", FOR_TRANSFERS | NOT_ZMODEM, "send every block at this size",
     VALUE("128|1024", read_block, step.settings.blocks),
     .ignored_by = FOR_RECEIVE},
    {'y', "ymodem", FOR_TRANSFERS | NOT_ZMODEM,
     "use YMODEM, which carries names and exact sizes", SWITCH(ymodem)},
    {'g', "streaming", FOR_TRANSFERS | NOT_ZMODEM,
     "ask for YMODEM-g, which has no ACKs (implies -y)", SWITCH(streaming),
     .excludes = "checksum", .ignored_by = FOR_SEND},
    {'z', "zmodem", FOR_TRANSFERS,
     "use ZMODEM, which is like -y but streams the data",
     SWITCH(step.settings.zmodem.used)},
    {0, "escape", FOR_TRANSFERS | ZMODEM_ONLY,
     "with -z, escape every control byte", SWITCH(step.settings.zmodem.escape)},
    {0, "checksum", FOR_TRANSFERS | NOT_ZMODEM,
     "use the checksum, whatever the other side prefers", SWITCH(checksum),
     .excludes = "crc"},
    {0, "crc", FOR_TRANSFERS | NOT_ZMODEM,
     "use the CRC, and never fall back to the checksum", SWITCH(crc)},
    {0, "etb", FOR_TRANSFERS | XMODEM_ONLY,
     "end with ETB after EOT, as a few devices want",
     SWITCH(step.settings.etb)},

    {.name = "", .help = "files"},
    {'a', "text", FOR_TRANSFERS,
     "convert to or from CP/M text: CR LF, and a last ^Z",
     SWITCH(step.files.text)},
    {0, "pad", FOR_TRANSFERS | NOT_ZMODEM,
     "fill the last block with BYTE (default 0x1a)",
     VALUE("BYTE", read_byte, step.settings.pad)},
    {0, "size", FOR_RECEIVE | FOR_CAPTURE | XMODEM_ONLY,
     "keep exactly N bytes of what is received",
     VALUE("N", read_size, step.settings.size_to_keep), .excludes = "strip"},
    {0, "strip", FOR_RECEIVE | NOT_ZMODEM,
     "drop the padding from the end of what is received",
     SWITCH(step.files.strip)},
    {'C', "directory", FOR_RECEIVE | NOT_XMODEM,
     "with -y or -z, receive into DIR (default .)",
     VALUE("DIR", read_string, step.files.directory)},
    {'f', "force", FOR_RECEIVE, "with -y or -z, replace files that exist",
     SWITCH(force)},
    {0, "resume", FOR_RECEIVE | ZMODEM_ONLY,
     "with -z, resume from the part file of an earlier try",
     SWITCH(step.settings.zmodem.resume), .excludes = "text"},
    {0, "name", FOR_SEND | NOT_XMODEM,
     "with -y or -z, send FILE under this name",
     VALUE("NAME", read_string, step.files.name)},

    {.name = "", .help = "text"},
    {0, "eol", FOR_PASTE | FOR_CAPTURE,
     "end lines with cr, lf or crlf, or keep them\n(default cr for paste, and "
     "keep for capture)",
     VALUE("END", read_eol, step.dialog.eol)},
    {0, "prompt", FOR_PASTE, "after each line, wait for TEXT; may be repeated",
     VALUE("TEXT", read_texts, step.dialog.prompts)},
    {0, "fail", FOR_PASTE, "stop if the device prints TEXT; may be repeated",
     VALUE("TEXT", read_texts, step.dialog.fails)},
    {0, "wait-echo", FOR_PASTE, "after each byte, wait for its echo",
     SWITCH(step.dialog.wait_echo)},
    {0, "xonxoff", FOR_PASTE, "pause at XOFF, until XON",
     SWITCH(step.dialog.xonxoff)},
    {0, "until", FOR_CAPTURE, "end the capture at TEXT",
     VALUE("TEXT", read_text, step.dialog.awaited)},
    {0, "parity", FOR_PASTE | FOR_CAPTURE | FOR_RUN,
     "use seven data bits, and this parity",
     VALUE("even|odd", read_parity, step.settings.parity)},

    {.name = "", .help = "line"},
    {'b', "baud", FOR_JOB, "set the rate (default 115200 if LINE is a tty)",
     VALUE("N|keep", read_baud, plan.line.tty.baud)},
    {0, "rtscts", FOR_JOB, "use hardware flow control",
     SWITCH(plan.line.tty.rtscts)},
    {'c', "command", FOR_STEPS, "type TEXT and CR at the device first",
     VALUE("TEXT", read_typed_line, command)},
    {0, "byte-delay", FOR_ALL & ~FOR_CAPTURE, "pause between bytes",
     VALUE("MS", read_byte_delay, step.settings.byte_delay)},
    {0, "block-delay", FOR_ALL & ~FOR_CAPTURE,
     "pause before each block, reply or pasted line",
     VALUE("MS", read_block_delay, step.settings.block_delay)},
    {0, "echo", FOR_TRANSFERS | FOR_RUN | NOT_ZMODEM,
     "ignore our own echo, as on two-wire RS-485", SWITCH(step.settings.echo)},

    {.name = "", .help = "waiting"},
    {'w', "wait", FOR_ALL,
     "wait this long for the other side to start\n"
     "(default 60, or 112 to receive; 0 is for ever)",
     VALUE("SECS", read_wait, step.settings.wait)},
    {'t', "timeout", FOR_ALL,
     "wait this long for a reply or a block\n(default 10; for capture, 0 is "
     "for ever)",
     VALUE("SECS", read_timeout, step.settings.timeout)},
    {'r', "retries", FOR_TRANSFERS,
     "try each block this many times (default 10)",
     VALUE("N", read_retries, step.settings.retries)},
    {0, "relaxed", FOR_TRANSFERS, "allow long pauses, even on a lossy line",
     SWITCH(step.settings.relaxed)},
    {0, "no-prompt", FOR_SEND | NOT_ZMODEM,
     "start sending without waiting for a prompt",
     SWITCH(step.settings.no_prompt)},
    {0, "no-resend", FOR_TRANSFERS | NOT_ZMODEM,
     "resend only when asked, never after silence",
     SWITCH(step.settings.no_resend), .ignored_by = FOR_RECEIVE},
    {0, "lenient-end", FOR_TRANSFERS, "give status 0 in place of 6",
     SWITCH(step.settings.lenient_end)},

    {.name = "", .help = "output"},
    {'q', "quiet", FOR_JOB, "print only errors and warnings",
     SWITCH(plan.report.quiet)},
    {'v', "verbose", FOR_JOB, "print retries and the device's text",
     SWITCH(plan.report.verbose)},
    {0, "progress", FOR_JOB, "print progress even if stderr is not a terminal",
     SWITCH(plan.report.progress)},
    {0, "trace", FOR_JOB, "log both directions to FILE, decoded",
     VALUE("FILE", read_string, plan.trace)},
    {0, "json", FOR_JOB, "write progress and results to FILE, as JSON",
     VALUE("FILE", read_string, plan.json)},
    {'h', "help", FOR_JOB, "print this help", SWITCH(help)},
    {'V', "version", FOR_JOB, "print the version", SWITCH(version)},
    {0},
};

_Static_assert(sizeof option_table / sizeof *option_table <= OPTIONS_MAX,
               "raise OPTIONS_MAX");
