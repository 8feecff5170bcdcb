/* The options of lrzsz's programs. */
#ifndef CLI_LRZSZ_OPTION_TABLE_H
#define CLI_LRZSZ_OPTION_TABLE_H

#include "cli/command.h"

enum protocol {
    XMODEM,
    YMODEM,
    ZMODEM
};

/* What the rows store into. */
struct lrzsz_options {
    struct step step;
    struct plan plan;

    /* These have no field of their own in the plan. */
    enum protocol protocol;
    bool one_k, crc, ascii, binary, no_timeouts, upper_case;
    bool overwrite, protect, rename, append, newer, newer_or_longer;
    bool help, version;
};

extern const struct option lrzsz_table[];

#endif
