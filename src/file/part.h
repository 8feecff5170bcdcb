/*
 * A part file holds a file's data under a temporary name, such as NAME.part,
 * while the file is received. It belongs to one run of the program, which holds
 * a lock on it.
 */
#ifndef FILE_PART_H
#define FILE_PART_H

#include <limits.h>

#include "file/file.h"

enum {
    NUMBERED_NAMES = 1000
};

struct part {
    int fd;
    /* The path is empty if there is no part file. */
    char path[PATH_MAX];
};

/*
 * Puts the path and the suffix in `out`. If the last component would be too
 * long, it is shortened at a UTF-8 character boundary to make room.
 */
bool add_suffix(char out[PATH_MAX], const char *path, const char *suffix);
/* Puts NAME.part in `out` if `number` is 0, and NAME.part.N otherwise. */
bool part_name(char out[PATH_MAX], const char *path, unsigned number);
/* Creates and locks a part file under the first such name that is free. */
bool part_create(struct part *part, const char *path, mode_t mode,
                 struct problem *problem);
/*
 * Locks the file, and returns false if another run holds the lock. It succeeds
 * on a file system that has no locks.
 */
bool part_lock(int fd);
/* Returns whether the part's path still leads to the file that we have open. */
bool part_is_in_place(const struct part *part);
/*
 * Renames the part file to `path`. If that name is taken and `replace` is
 * false, it fails with EEXIST.
 */
bool part_rename(struct part *part, const char *path, bool replace);
bool part_delete(struct part *part);

#endif
