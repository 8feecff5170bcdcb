/* What the reports need to know besides the events. */
#ifndef REPORT_OPTIONS_H
#define REPORT_OPTIONS_H

#include "core/dialog.h"
#include "file/options.h"

enum activity {
    SENDING,
    RECEIVING,
    TALKING /* to the device's console */
};

struct report_options {
    const char *program;
    bool lrzsz; /* so advice must name its options */
    bool scripted;
    bool quiet, verbose, progress;
    const char *line; /* NULL for standard input and output */

    bool has_port; /* a tty, or a server's port that we can set */

    /* Of the step in progress. */
    enum activity activity;
    bool zmodem;                 /* until it falls back */
    const struct stored *stored; /* by a receive, of its last file; or NULL */
    struct text awaited;         /* by an expect */
    const struct settings *settings;
};

#endif
