/* YMODEM's block 0: "name NUL size mtime mode NUL", the last two in octal. */
#ifndef CORE_HEADER_H
#define CORE_HEADER_H

#include "core/transfer.h"

enum {
    /* Leaves room in 1K for the numbers at their longest. */
    HEADER_NAME_MAX = DATA_LARGE - 64
};

/* Fills DATA_LARGE bytes. Returns the data size that it needs, or 0. */
size_t header_build(uint8_t *data, const struct file_info *file);

/*
 * Trusts nothing. file->name points into `data`, at the last component of the
 * name sent. It is NULL for the empty header that closes a batch.
 */
enum outcome header_parse(const uint8_t *data, size_t size,
                          struct file_info *file);

#endif
