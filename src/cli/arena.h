/*
 * An arena owns the strings and lists that a plan points to, so that they can
 * all be freed with one call.
 */
#ifndef CLI_ARENA_H
#define CLI_ARENA_H

#include "problem.h"

struct allocation;

struct arena {
    struct allocation *first;
};

/* Returns zeroed memory, or sets `problem` and returns NULL if none is left. */
void *arena_allocate(struct arena *arena, size_t size, struct problem *problem);
void arena_free(struct arena *arena);

#endif
