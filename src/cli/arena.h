/* Memory for what a plan points to, which is all freed at once. */
#ifndef CLI_ARENA_H
#define CLI_ARENA_H

#include "problem.h"

struct allocation;

struct arena {
    struct allocation *first;
};

/* Zeroed, or NULL if memory runs out. */
void *arena_allocate(struct arena *arena, size_t size, struct problem *problem);
void arena_free(struct arena *arena);

#endif
