/* Goes on from what an earlier transfer has left. */
#ifndef FILE_RESUME_H
#define FILE_RESUME_H

#include "file/target.h"

/* Zero it for each file, but for an fd of -1. */
struct resume {
    struct part found; /* open and locked, while the sender is asked about it */
    struct stat info;
    uint64_t length; /* that is compared */
    uint32_t tried;  /* a bit for each name */
};

/*
 * For a target that is open and empty, and is to have `size` bytes. Finds the
 * longest file not tried yet, and the CRC-32 of its first resume.length bytes.
 */
bool resume_find(struct resume *resume, const struct target *target,
                 uint64_t size, uint32_t *crc);
/* From now on, resume_find tries only the file under its final name. */
void resume_skip_parts(struct resume *resume);
/* Makes that file the start of the target. */
bool resume_take(struct resume *resume, struct target *target, uint64_t size);
void resume_close(struct resume *resume);

#endif
