/* The names of a batch, for finding one that is given twice. */
#ifndef FILE_NAMES_H
#define FILE_NAMES_H

#include <stdbool.h>
#include <stddef.h>

struct name;

/* Zero it first. */
struct names {
    struct name *slots;
    size_t slot_count;
};

/*
 * `most` bounds how many will be added. If the name is there already, sets
 * *earlier to its path. Returns false if memory runs out.
 */
bool names_add(struct names *names, size_t most, const char *name,
               const char *path, const char **earlier);
void names_free(struct names *names);

#endif
