#include "cli/option_table.h"

enum {
    FOR_JOB = FOR_ALL | WHOLE_JOB,
    XMODEM_ONLY = NOT_YMODEM | NOT_ZMODEM,
    ZMODEM_ONLY = NOT_XMODEM | NOT_YMODEM
};

const struct flag option_table[] = {
    {OPTION_COUNT, 0, 0, "", NULL, "protocol"},
    {OPTION_1K, 'k', FOR_TRANSFERS | NOT_ZMODEM, "1k", NULL,
     "send 1024-byte blocks, not 128"},
    {OPTION_BLOCK, 0, FOR_TRANSFERS | NOT_ZMODEM, "block", "128|1024",
     "send every block at this size"},
    {OPTION_YMODEM, 'y', FOR_TRANSFERS | NOT_ZMODEM, "ymodem", NULL,
     "use YMODEM: several files, with names and exact sizes"},
    {OPTION_STREAMING, 'g', FOR_TRANSFERS | NOT_ZMODEM, "streaming", NULL,
     "ask for YMODEM-g, which has no ACKs (implies -y)"},
    {OPTION_ZMODEM, 'z', FOR_TRANSFERS, "zmodem", NULL,
     "use ZMODEM: a batch, fast on a slow or noisy path"},
    {OPTION_ESCAPE, 0, FOR_TRANSFERS | ZMODEM_ONLY, "escape", NULL,
     "in ZMODEM, escape every control byte"},
    {OPTION_CHECKSUM, 0, FOR_TRANSFERS | NOT_ZMODEM, "checksum", NULL,
     "use the checksum, whatever the other side prefers"},
    {OPTION_CRC, 0, FOR_TRANSFERS | NOT_ZMODEM, "crc", NULL,
     "use the CRC, and never fall back to the checksum"},
    {OPTION_ETB, 0, FOR_TRANSFERS | XMODEM_ONLY, "etb", NULL,
     "close with ETB after EOT"},
    {OPTION_COUNT, 0, 0, "", NULL, "files"},
    {OPTION_TEXT, 'a', FOR_TRANSFERS, "text", NULL,
     "convert to or from CP/M text: CR LF, and a last ^Z"},
    {OPTION_PAD, 0, FOR_TRANSFERS | NOT_ZMODEM, "pad", "BYTE",
     "fill the last block with BYTE (0x1a)"},
    {OPTION_SIZE, 0, FOR_RECEIVE | XMODEM_ONLY, "size", "N",
     "keep exactly N bytes of what is received"},
    {OPTION_STRIP, 0, FOR_RECEIVE | NOT_ZMODEM, "strip", NULL,
     "drop the padding from the end of what is received"},
    {OPTION_DIRECTORY, 'C', FOR_RECEIVE | NOT_XMODEM, "directory", "DIR",
     "receive a batch into DIR (.)"},
    {OPTION_FORCE, 'f', FOR_RECEIVE, "force", NULL,
     "let a batch replace existing files"},
    {OPTION_RESUME, 0, FOR_RECEIVE | ZMODEM_ONLY, "resume", NULL,
     "in ZMODEM, go on from NAME.part if it is this file's"},
    {OPTION_NAME, 0, FOR_SEND | NOT_XMODEM, "name", "NAME",
     "send the one FILE of a batch under NAME"},
    {OPTION_COUNT, 0, 0, "", NULL, "line"},
    {OPTION_BAUD, 'b', FOR_JOB, "baud", "N|keep",
     "set the rate (115200 on a named tty, else keep)"},
    {OPTION_RTSCTS, 0, FOR_JOB, "rtscts", NULL, "use hardware flow control"},
    {OPTION_COMMAND, 'c', FOR_STEPS, "command", "TEXT",
     "type TEXT and CR at the device first"},
    {OPTION_BYTE_DELAY, 0, FOR_ALL, "byte-delay", "MS", "pause between bytes"},
    {OPTION_BLOCK_DELAY, 0, FOR_ALL, "block-delay", "MS",
     "pause before each block or reply"},
    {OPTION_ECHO, 0, FOR_TRANSFERS | FOR_RUN | NOT_ZMODEM, "echo", NULL,
     "ignore our own echo, as on two-wire RS-485"},
    {OPTION_COUNT, 0, 0, "", NULL, "waiting"},
    {OPTION_WAIT, 'w', FOR_ALL, "wait", "SECS",
     "wait this long for the other side to start\n(send 60, receive 112; 0 is "
     "for ever)"},
    {OPTION_TIMEOUT, 't', FOR_ALL, "timeout", "SECS",
     "wait this long for a reply or a block (10)"},
    {OPTION_RETRIES, 'r', FOR_TRANSFERS, "retries", "N",
     "try each block this many times (10)"},
    {OPTION_RELAXED, 0, FOR_TRANSFERS, "relaxed", NULL,
     "allow long pauses, even on a lossy line"},
    {OPTION_NO_PROMPT, 0, FOR_SEND | NOT_ZMODEM, "no-prompt", NULL,
     "start sending without waiting for a prompt"},
    {OPTION_NO_RESEND, 0, FOR_TRANSFERS | NOT_ZMODEM, "no-resend", NULL,
     "resend only when asked, never after silence"},
    {OPTION_LENIENT_END, 0, FOR_TRANSFERS, "lenient-end", NULL,
     "exit 0, not 6, if only the end is unconfirmed"},
    {OPTION_COUNT, 0, 0, "", NULL, "output"},
    {OPTION_QUIET, 'q', FOR_JOB, "quiet", NULL,
     "print only errors and warnings"},
    {OPTION_VERBOSE, 'v', FOR_JOB, "verbose", NULL,
     "print retries and the device's text"},
    {OPTION_PROGRESS, 0, FOR_JOB, "progress", NULL,
     "print progress even off a terminal"},
    {OPTION_TRACE, 0, FOR_JOB, "trace", "FILE",
     "log both directions to FILE, decoded"},
    {OPTION_HELP, 'h', FOR_JOB, "help", NULL, "print this help"},
    {OPTION_VERSION, 'V', FOR_JOB, "version", NULL, "print the version"},
    {0},
};

const char *option_name(enum option option)
{
    const struct flag *flag = option_table;

    while (flag->id != (int)option)
        flag++;
    return flag->name;
}
