/* A script for "xmodem run", as a list of steps. xmodem(5) has the format. */
#ifndef CLI_SCRIPT_SCRIPT_H
#define CLI_SCRIPT_SCRIPT_H

#include "cli/command.h"

/* Adds the steps in the file that plan.script names, or on standard input. */
bool script_load(struct command *command, struct problem *problem);
/* The same, from its text. */
bool script_parse(struct command *command, struct text text,
                  struct problem *problem);

/* In words.c. */

struct words {
    char **list;  /* ends in NULL */
    bool *quoted; /* whether each began with a quote */
    size_t count;
    const char *written; /* all of them, as they stand on the line */
};

bool words_split(struct words *words, struct text line, struct arena *arena,
                 struct problem *problem);

/* In steps.c. */

/* Completes `step` from the words, and adds it. One with -c makes two. */
bool steps_add(struct command *command, struct step step,
               const struct words *words, struct problem *problem);

#endif
