/*
 * A target is one received file on disk. It is written under a ".part" name,
 * and takes its final name only when it is complete, so a failed transfer never
 * destroys an existing file.
 */
#ifndef FILE_TARGET_H
#define FILE_TARGET_H

#include "file/part.h"

enum {
    TARGET_BUFFER_SIZE = 32768
};

struct target {
    const struct file_context *context;
    char path[PATH_MAX];
    /* The part has a descriptor but no path if the file is written in place. */
    struct part part;
    /* The output may be a pipe or a device, so a write may have to wait. */
    bool may_block;
    /*
     * The open failed because the file was refused, and not because of an
     * error.
     */
    bool declined;
    /* The commit may replace the file that `old` describes, and no other. */
    bool may_replace;
    /* This file had the name at the start; st_mode is 0 if no file did. */
    struct stat old;
    /* `pin` keeps the old file open, so its inode number cannot be reused. */
    bool old_is_pinned;
    int pin;
    uint64_t written;
    int64_t mtime;
    /*
     * These permissions for the owner are added until the commit, so that
     * --resume can open the part file.
     */
    mode_t added_permissions;
    /* The buffer holds this many bytes that have not been written yet. */
    size_t buffered;
    uint8_t buffer[TARGET_BUFFER_SIZE];
};

/*
 * Opens a path that the user gave. Symlinks are followed, and devices and pipes
 * are written in place.
 */
bool target_open_named(struct target *target, const char *path);
/*
 * Opens a file in `directory` under the name that the sender gave. That name is
 * not trusted, so no symlink is followed, and nothing that exists under the
 * name is written in place.
 */
bool target_open_in(struct target *target, const char *directory,
                    const struct file_info *file);
bool target_write(struct target *target, const uint8_t *bytes, size_t length);
/*
 * Starts the target with the first `length` bytes of the open file `old`, and
 * allows the commit to replace that file.
 */
bool target_copy(struct target *target, int old, uint64_t length);
/* Continues in an earlier part file, and deletes the target's empty one. */
void target_adopt(struct target *target, const struct part *part,
                  uint64_t length);
/* Returns whether a commit would replace a file that is not empty. */
bool target_replaces_contents(const struct target *target);
/*
 * Syncs the complete file, and gives it its final name. Afterwards, target->old
 * describes the file that was written.
 */
bool target_commit(struct target *target);
/*
 * Closes an unfinished target. Returns the path of the part file that holds the
 * data received, or NULL if there is none.
 */
const char *target_abandon(struct target *target);

#endif
