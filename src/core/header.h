/* A file's header: "name NUL size mtime mode NUL", the last two in octal. */
#ifndef CORE_HEADER_H
#define CORE_HEADER_H

#include "core/files.h"
#include "core/result.h"

enum {
    HEADER_MAX = FILE_NAME_SIZE,
    /* Leaves room for the numbers at their longest. */
    HEADER_NAME_MAX = HEADER_MAX - 64
};

/* Fills HEADER_MAX bytes. Returns how many of them are needed, or 0. */
size_t header_build(uint8_t *data, const struct file_info *file);

/*
 * Trusts nothing. file->name points into `data`, at the last component of the
 * name sent. It is NULL for the empty header that closes a batch.
 */
enum result header_parse(const uint8_t *data, size_t size,
                         struct file_info *file);

#endif
