/* xmodem's own options, on the command line and in a script's steps. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"

/* What the rows of option_table.c store into. */
struct options {
    struct step step;
    struct plan plan; /* from those that are for the whole job */

    /* These have no field of their own in the plan. */
    struct text command;
    bool one_k, ymodem, streaming, checksum, crc, force, help, version;
};

/* In the order of --help. A row that suits nothing is a heading there. */
extern const struct option option_table[];

/*
 * Reads all the options, or up to --help or --version. Set the scan's words,
 * arena and problem first, and the defaults in options.step.
 */
bool options_read(struct options *options, struct scan *scan);
/* Returns the FOR_ bit of a type of step, or 0 if it is not a verb. */
unsigned options_suit_of(const struct step_type *type);
/* Gives a -t of 0 its meaning for capture, and refuses it for anything else. */
bool options_check_timeout(struct options *options, struct problem *problem);
/* Completes the step, given its type, and checks that its options agree. */
bool options_apply(struct options *options, const struct scan *scan);
/* Checks its FILE operands, and adds it to the plan after the text of -c. */
bool options_add_step(const struct options *options, struct command *command,
                      struct problem *problem);

#endif
