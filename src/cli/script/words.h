/* Parts one line of a script into words. */
#ifndef CLI_SCRIPT_WORDS_H
#define CLI_SCRIPT_WORDS_H

#include <stddef.h>

#include "problem.h"

/* Give both lists room for half the line's length, plus two. */
struct words {
    char **list;  /* ends in NULL */
    bool *quoted; /* whether each began with a quote */
    size_t count;
    size_t span; /* of the line, up to the end of its last word */
};

/* The words are left in `line`, which ends in NUL. */
bool words_split(struct words *words, char *line, struct problem *problem);

#endif
