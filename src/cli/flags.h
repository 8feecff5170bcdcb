/* The options of xmodem, under its own name. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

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
extern const struct flag native_flags[];

/* Where an option may be given, in a job that has a script. */
bool option_suits_run(int option);
bool option_suits_step(int option);

enum expect_option {
    EXPECT_WAIT_OPTION,
    EXPECT_POKE,
    EXPECT_FAIL
};

extern const struct flag expect_flags[];

#endif
