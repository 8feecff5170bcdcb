/* Declares the table of lrzsz's options, and the struct that it fills in. */
#ifndef CLI_LRZSZ_OPTION_TABLE_H
#define CLI_LRZSZ_OPTION_TABLE_H

#include "cli/command.h"

enum protocol {
    XMODEM,
    YMODEM,
    ZMODEM
};

/* The rows of lrzsz_table store the options' values in this struct. */
struct lrzsz_options {
    struct step step;
    struct plan plan;

    /* These options have no field of their own in the step or the plan. */
    enum protocol protocol;
    bool one_k, crc, ascii, binary, no_timeouts, upper_case;
    bool overwrite, protect, rename, append, newer, newer_or_longer;
    bool help, version;
};

extern const struct option lrzsz_table[];

#endif
