/* The options of lrzsz's programs. */
#ifndef CLI_LRZSZ_OPTION_TABLE_H
#define CLI_LRZSZ_OPTION_TABLE_H

#include "cli/scan.h"

enum lrzsz_option {
    IGNORED, /* as xmodem-lrzsz(1) says */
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
    ESCAPE,
    RESUME,
    CRC16,
    PACKET_LENGTH,
    WINDOW,
    /* What sz asks the receiver to do with a file that it has, as in ZF1. */
    ASK_NEWER_OR_LONGER,
    ASK_DIFFERENT,
    ASK_APPEND,
    ASK_OVERWRITE,
    ASK_NEWER,
    ASK_OVERWRITE_OR_SKIP,
    ASK_PROTECT,
    ASK_RENAME,
    DELAY,
    TCP_CLIENT,
    QUIET,
    VERBOSE,
    HELP,
    SHOW_VERSION
};

extern const struct flag lrzsz_flags[];

#endif
