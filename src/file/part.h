/* A part file. It belongs to one run, which holds a lock on it. */
#ifndef FILE_PART_H
#define FILE_PART_H

#include <limits.h>

#include "file/file.h"

enum {
    NUMBERED_NAMES = 1000
};

struct part {
    int fd;
    char path[PATH_MAX]; /* empty if there is none */
};

/* Shortens the last component, between characters, if it needs the room. */
bool add_suffix(char out[PATH_MAX], const char *path, const char *suffix);
/* NAME.part for 0, and then NAME.part.1 and so on. */
bool part_name(char out[PATH_MAX], const char *path, unsigned number);
/* Under the first of those names that is free. */
bool part_create(struct part *part, const char *path, mode_t mode,
                 struct problem *problem);
/* Returns false if another run has it. Where there are no locks, none does. */
bool part_lock(int fd);
/* Whether its name still leads to the file that we have open. */
bool part_is_in_place(const struct part *part);
/* Fails with EEXIST if the name is taken, unless `replace`. */
bool part_rename(struct part *part, const char *path, bool replace);
bool part_delete(struct part *part);

#endif
