#include "cli/flags.h"

const struct flag native_flags[] = {
    {OPTION_1K, 'k', FOR_BOTH, "1k", NULL, "send 1024-byte blocks, not 128"},
    {OPTION_BLOCK, 0, FOR_BOTH, "block", "128|1024",
     "send every block at this size"},
    {OPTION_YMODEM, 'y', FOR_BOTH, "ymodem", NULL,
     "use YMODEM: several files, with names and exact sizes"},
    {OPTION_STREAMING, 'g', FOR_BOTH, "streaming", NULL,
     "ask for YMODEM-g, which has no ACKs (implies -y)"},
    {OPTION_ZMODEM, 'z', FOR_BOTH, "zmodem", NULL,
     "use ZMODEM: a batch, fast on a slow or noisy path"},
    {OPTION_ESCAPE, 0, FOR_BOTH, "escape", NULL,
     "in ZMODEM, escape every control byte"},
    {OPTION_CHECKSUM, 0, FOR_BOTH, "checksum", NULL,
     "use the checksum, whatever the other side prefers"},
    {OPTION_CRC, 0, FOR_BOTH, "crc", NULL,
     "use the CRC, and never fall back to the checksum"},
    {OPTION_ETB, 0, FOR_BOTH, "etb", NULL, "close with ETB after EOT"},
    {OPTION_TEXT, 'a', FOR_BOTH, "text", NULL,
     "convert to or from CP/M text: CR LF, and a last ^Z"},
    {OPTION_PAD, 0, FOR_BOTH, "pad", "BYTE",
     "fill the last block with BYTE (0x1a)"},
    {OPTION_SIZE, 0, FOR_RECEIVE, "size", "N",
     "keep exactly N bytes of what is received"},
    {OPTION_STRIP, 0, FOR_RECEIVE, "strip", NULL,
     "drop the padding from the end of what is received"},
    {OPTION_DIRECTORY, 'C', FOR_RECEIVE, "directory", "DIR",
     "receive a batch into DIR (.)"},
    {OPTION_FORCE, 'f', FOR_RECEIVE, "force", NULL,
     "let a batch replace existing files"},
    {OPTION_RESUME, 0, FOR_RECEIVE, "resume", NULL,
     "in ZMODEM, go on from NAME.part if it is this file's"},
    {OPTION_NAME, 0, FOR_SEND, "name", "NAME",
     "send the one FILE of a batch under NAME"},
    {OPTION_BAUD, 'b', FOR_BOTH, "baud", "N|keep",
     "set the rate (115200 on a named tty, else keep)"},
    {OPTION_RTSCTS, 0, FOR_BOTH, "rtscts", NULL, "use hardware flow control"},
    {OPTION_COMMAND, 'c', FOR_BOTH, "command", "TEXT",
     "type TEXT and CR at the device first"},
    {OPTION_BYTE_DELAY, 0, FOR_BOTH, "byte-delay", "MS", "pause between bytes"},
    {OPTION_BLOCK_DELAY, 0, FOR_BOTH, "block-delay", "MS",
     "pause before each block or reply"},
    {OPTION_ECHO, 0, FOR_BOTH, "echo", NULL,
     "ignore our own echo, as on two-wire RS-485"},
    {OPTION_WAIT, 'w', FOR_BOTH, "wait", "SECS",
     "wait this long for the other side to start\n(send 60, receive 112; 0 is "
     "for ever)"},
    {OPTION_TIMEOUT, 't', FOR_BOTH, "timeout", "SECS",
     "wait this long for a reply or a block (10)"},
    {OPTION_RETRIES, 'r', FOR_BOTH, "retries", "N",
     "try each block this many times (10)"},
    {OPTION_RELAXED, 0, FOR_BOTH, "relaxed", NULL,
     "allow long pauses, even on a lossy line"},
    {OPTION_NO_PROMPT, 0, FOR_SEND, "no-prompt", NULL,
     "start sending without waiting for a prompt"},
    {OPTION_NO_RESEND, 0, FOR_BOTH, "no-resend", NULL,
     "resend only when asked, never after silence"},
    {OPTION_LENIENT_END, 0, FOR_BOTH, "lenient-end", NULL,
     "exit 0, not 6, if only the end is unconfirmed"},
    {OPTION_QUIET, 'q', FOR_BOTH, "quiet", NULL,
     "print only errors and warnings"},
    {OPTION_VERBOSE, 'v', FOR_BOTH, "verbose", NULL,
     "print retries and the device's text"},
    {OPTION_PROGRESS, 0, FOR_BOTH, "progress", NULL,
     "print progress even off a terminal"},
    {OPTION_TRACE, 0, FOR_BOTH, "trace", "FILE",
     "log both directions to FILE, decoded"},
    {OPTION_HELP, 'h', FOR_BOTH, "help", NULL, "print this help"},
    {OPTION_VERSION, 'V', FOR_BOTH, "version", NULL, "print the version"},
    {0},
};

const struct flag expect_flags[] = {
    {EXPECT_WAIT_OPTION, 'w', FOR_BOTH, "wait", "SECS", NULL},
    {EXPECT_POKE, 0, FOR_BOTH, "poke", "TEXT", NULL},
    {EXPECT_FAIL, 0, FOR_BOTH, "fail", "TEXT", NULL},
    {0},
};

bool option_suits_run(int option)
{
    return option >= OPTION_QUIET ||
           (option >= OPTION_BAUD && option <= OPTION_TIMEOUT &&
            option != OPTION_COMMAND);
}

bool option_suits_step(int option)
{
    return option < OPTION_QUIET && option != OPTION_BAUD &&
           option != OPTION_RTSCTS;
}
