/* Makes a step from the words of one line of a script. */
#ifndef CLI_SCRIPT_STEPS_H
#define CLI_SCRIPT_STEPS_H

#include "cli/script/script.h"
#include "problem.h"

/* In words.c. */

/* Give both lists room for half the line's length, plus two. */
struct words {
    char **list;  /* ends in NULL */
    bool *quoted; /* whether each began with a quote */
    size_t count;
    size_t span; /* of the line, up to the end of its last word */
};

/* The words are left in `line`, which ends in NUL. */
bool words_split(struct words *words, char *line, struct problem *problem);

/* In steps.c. */

/* A transfer with -c makes two. The steps point into the words. */
bool steps_add(struct script *script, struct words *words,
               struct problem *problem);

#endif
