/* xmodem's options: their names, their help, and where they may be given. */
#ifndef CLI_OPTION_TABLE_H
#define CLI_OPTION_TABLE_H

#include "cli/scan.h"

enum option {
    OPTION_1K,
    OPTION_BLOCK,
    OPTION_YMODEM,
    OPTION_STREAMING,
    OPTION_ZMODEM,
    OPTION_ESCAPE,
    OPTION_CHECKSUM,
    OPTION_CRC,
    OPTION_ETB,
    OPTION_TEXT,
    OPTION_PAD,
    OPTION_SIZE,
    OPTION_STRIP,
    OPTION_DIRECTORY,
    OPTION_FORCE,
    OPTION_RESUME,
    OPTION_NAME,
    OPTION_EOL,
    OPTION_PROMPT,
    OPTION_FAIL,
    OPTION_WAIT_ECHO,
    OPTION_XONXOFF,
    OPTION_UNTIL,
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

/* In the order of --help. A row that suits nothing is a heading there. */
extern const struct flag option_table[];

const char *option_name(enum option option);

#endif
