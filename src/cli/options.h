/*
 * Parses and checks xmodem's own options, which are the same on the command
 * line and in the steps of a script that move a file.
 */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"

/* The rows of option_table store the options' values in this struct. */
struct options {
    struct step step;
    /* The options that apply to the whole job are stored in this plan. */
    struct plan plan;

    /* These options have no field of their own in the step or the plan. */
    struct text command;
    bool one_k, ymodem, streaming, checksum, crc, force, help, version;
};

/*
 * The table lists the options in the order of --help. A row whose scope is 0 is
 * a heading in the help.
 */
extern const struct option option_table[];

/*
 * Reads all the options, but stops after --help or --version. The caller must
 * first set the scan's words, arena and problem, and put the defaults in
 * options->step.
 */
bool options_read(struct options *options, struct scan *scan);
/*
 * Returns the FOR_ bit for send, receive, paste or capture, and 0 for the types
 * of step that exist only in scripts.
 */
unsigned options_verb_bit(const struct step_type *type);
/*
 * Handles -t 0, which makes a capture wait for ever and is an error for any
 * other verb.
 */
bool options_check_timeout(struct options *options, struct problem *problem);
/*
 * Completes options->step from the options and operands, and checks that the
 * options are compatible. The step's type must already be set.
 */
bool options_apply(struct options *options, const struct scan *scan);
/*
 * Checks the step's FILE operands, and adds the step to the plan. If -c was
 * given, a step that types its text is added first.
 */
bool options_add_step(const struct options *options, struct command *command,
                      struct problem *problem);

#endif
