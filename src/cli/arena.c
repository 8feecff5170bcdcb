/* Implements an arena as a linked list of separate heap allocations. */
#include "cli/arena.h"

#include <stdlib.h>

struct allocation {
    struct allocation *next;
    max_align_t bytes[];
};

void *arena_allocate(struct arena *arena, size_t size, struct problem *problem)
{
    struct allocation *allocation = calloc(1, sizeof *allocation + size);

    if (allocation == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    allocation->next = arena->first;
    arena->first = allocation;
    return allocation->bytes;
}

void arena_free(struct arena *arena)
{
    while (arena->first != NULL) {
        struct allocation *next = arena->first->next;

        free(arena->first);
        arena->first = next;
    }
}
