/* Goes on from the NAME.part that an earlier transfer has left. */
#ifndef FILE_RESUME_H
#define FILE_RESUME_H

#include "file/target.h"

struct resume {
    char part[PATH_MAX];
    uint64_t length;
    struct stat found;
};

/*
 * For a target that is open and empty, and is to have `size` bytes. Returns how
 * many bytes there are to go on from, or 0, and sets their CRC-32.
 */
uint64_t resume_find(struct resume *resume, const struct target *target,
                     uint64_t size, uint32_t *crc);
/* Makes that file the target's part file. */
bool resume_take(const struct resume *resume, struct target *target);

#endif
