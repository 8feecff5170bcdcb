/*
 * Resumes a received file from the data that an earlier transfer has left on
 * disk, either in a part file or under the file's final name.
 */
#ifndef FILE_RESUME_H
#define FILE_RESUME_H

#include "file/target.h"

/* Zero this structure for each file, and then set found.fd to -1. */
struct resume {
    /* The candidate stays open and locked while the sender's CRC is awaited. */
    struct part found;
    struct stat info;
    /* This many bytes of the candidate are compared with the sender's file. */
    uint64_t length;
    /* Each name that has been tried has a bit set here. */
    uint32_t tried;
};

/*
 * Finds the longest candidate that has not been tried, and computes the CRC-32
 * of its first resume->length bytes. Returns false if none is left. The target
 * must be open and empty, and `size` is the size that it will have.
 */
bool resume_find(struct resume *resume, const struct target *target,
                 uint64_t size, uint32_t *crc);
/* Makes resume_find() try only the file under its final name from now on. */
void resume_skip_parts(struct resume *resume);
/* Makes the candidate that resume_find() found the start of the target. */
bool resume_take(struct resume *resume, struct target *target, uint64_t size);
void resume_close(struct resume *resume);

#endif
