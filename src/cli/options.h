/* xmodem's own options, on the command line and in a script's steps. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"
#include "cli/option_table.h"

struct options {
    /* Set these first, and the scan's words and problem. */
    struct scan scan;
    struct arena *arena;
    struct plan *plan;
    struct step *step;

    bool given[OPTION_COUNT];
    micros wait;      /* from -w */
    struct text text; /* from -c */
};

/* Reads all the options, or up to --help or --version. */
bool options_read(struct options *options);
/* The value of -w, where 0 is for ever. */
bool options_take_wait(const struct scan *scan, micros *wait);
/* Adds the value of an option that may be repeated. `what` names it in an
 * error. */
bool options_add_text(const struct scan *scan, struct arena *arena,
                      struct texts *texts, const char *what);
/* The first that was given, and has these of the bits in `mask`; or NULL. */
const struct flag *options_find(const struct options *options, unsigned mask,
                                unsigned bits);
/* Completes the step from them, and checks that they go together. */
bool options_apply(struct options *options, enum step_kind kind);

#endif
