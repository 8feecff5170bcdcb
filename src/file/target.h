/*
 * One received file on disk. It grows under a ".part" name and takes its real
 * one only when whole, so a failure never costs the file that was there.
 */
#ifndef FILE_TARGET_H
#define FILE_TARGET_H

#include "file/part.h"

enum {
    TARGET_GATHERED = 32768
};

struct target {
    const struct file_context *context;
    char path[PATH_MAX];
    struct part part; /* with no path if the file is written in place */
    bool may_block;
    bool declined; /* the open failed by somebody's choice, not by an error */
    bool may_replace; /* the file that is `old`, and no other */
    struct stat old;  /* what had the name at the start; st_mode is 0 if none */
    /* We keep that file open, so that its inode number cannot be reused. */
    bool old_is_pinned;
    int pin;
    uint64_t written;
    int64_t mtime;
    mode_t added_permissions; /* owner's rights, added until the commit for
                                 --resume */
    size_t gathered;          /* and not yet written */
    uint8_t buffer[TARGET_GATHERED];
};

/* A name from the user: symlinks are followed, and devices written in place. */
bool target_open_named(struct target *target, const char *path);
/* A name from the line: nothing that is already there is ever opened. */
bool target_open_in(struct target *target, const char *directory,
                    const struct file_info *file);
bool target_write(struct target *target, const uint8_t *bytes, size_t length);
/* Starts with `length` bytes of `old`, which it may then replace. */
bool target_copy(struct target *target, int old, uint64_t length);
/* Goes on in an earlier part file, in place of its own empty one. */
void target_adopt(struct target *target, const struct part *part,
                  uint64_t length);
/* Returns whether a commit would replace a file that is not empty. */
bool target_replaces_contents(const struct target *target);
/* Sets `old` to the file that was written. */
bool target_commit(struct target *target);
/* Returns the part file that holds what arrived, or NULL if there is none. */
const char *target_abandon(struct target *target);

#endif
