/*
 * Turns a script for "xmodem run" into the steps of a plan. xmodem(5) describes
 * the format.
 */
#ifndef CLI_SCRIPT_SCRIPT_H
#define CLI_SCRIPT_SCRIPT_H

#include "cli/command.h"

/*
 * Reads the file that plan.script names, or standard input for "-", and adds
 * its steps to the plan.
 */
bool script_load(struct command *command, struct problem *problem);
/* Adds the steps of a script that is already in memory. */
bool script_parse(struct command *command, struct text text,
                  struct problem *problem);

/* words_split(), in words.c, splits a line into this list of words. */

struct words {
    /* The words have had their quotes removed, and the list ends in NULL. */
    char **list;
    /* Each entry records whether that word began with a quote. */
    bool *quoted;
    size_t count;
    /* The line is kept as written, less its indentation and any comment. */
    const char *written;
};

bool words_split(struct words *words, struct text line, struct arena *arena,
                 struct problem *problem);

/*
 * Completes `step` from the words of one line, and adds it to the plan. A line
 * with -c adds two steps. This function is defined in steps.c.
 */
bool steps_add(struct command *command, struct step step,
               const struct words *words, struct problem *problem);

#endif
