/* Finds what a mistyped word was meant to be. */
#ifndef CLI_SPELLING_H
#define CLI_SPELLING_H

#include <stddef.h>

/* Set the first two, and offer it each real word in turn. */
struct spelling {
    const char *typed;
    size_t length;
    const char *nearest; /* or NULL, if none is near enough */
    size_t distance;
};

void spelling_offer(struct spelling *spelling, const char *word);

#endif
