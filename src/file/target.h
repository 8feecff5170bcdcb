/*
 * One received file on disk. It grows under a ".part" name and takes its real
 * one only when whole, so a failure never costs the file that was there.
 */
#ifndef FILE_TARGET_H
#define FILE_TARGET_H

#include <limits.h>

#include "file/file.h"

enum {
    TARGET_GATHERED = 32768
};

struct target {
    const struct file_context *context;
    int fd;
    char path[PATH_MAX];
    char part[PATH_MAX]; /* empty if written in place */
    bool may_replace;
    bool may_block;
    uint64_t written;
    int64_t mtime;
    mode_t
        lent; /* rights that the part file has only so that it can be resumed */
    size_t gathered; /* and not yet written */
    uint8_t buffer[TARGET_GATHERED];
};

/* A name from the user: symlinks are followed, and devices written in place. */
bool target_open_named(struct target *target, const char *path);
/* A name from the line: nothing that is already there is ever opened. */
bool target_open_in(struct target *target, const char *directory,
                    const struct file_info *file);
/* The name that its part file has, unless that was taken. */
bool target_first_part(const struct target *target, char part[PATH_MAX]);
bool target_write(struct target *target, const uint8_t *bytes, size_t length);
bool target_commit(struct target *target);
/* Returns the part file that holds what arrived, or NULL if there is none. */
const char *target_abandon(struct target *target);

#endif
