/* What the reports need to know besides the events. */
#ifndef REPORT_OPTIONS_H
#define REPORT_OPTIONS_H

#include "core/settings.h"

struct report_options {
    const char *program;
    bool lrzsz; /* so advice must name its options */
    bool quiet, verbose, progress;
    const char *line; /* NULL for standard input and output */

    /* Of the step in progress. */
    bool sending;
    const struct settings *settings;
};

#endif
