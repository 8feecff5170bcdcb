/* Which line to open, and how. */
#ifndef LINE_OPTIONS_H
#define LINE_OPTIONS_H

#include <stdbool.h>

#include "core/link.h"

enum {
    BAUD_KEEP = 0
};

struct tty_options {
    uint32_t baud;
    bool rtscts;
    bool two_stop_bits;
};

struct line_options {
    const char *name; /* NULL for standard input and output */
    bool stdout_only; /* read from standard output too */
    micros connect_wait;
    struct tty_options tty;
};

#endif
