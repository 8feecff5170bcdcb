/*
 * Builds and parses the header that precedes each file in YMODEM and ZMODEM.
 * Its form is "name NUL size mtime mode NUL", with mtime and mode in octal.
 */
#ifndef CORE_HEADER_H
#define CORE_HEADER_H

#include "core/files.h"
#include "core/result.h"

enum {
    HEADER_MAX = FILE_NAME_SIZE,
    /* This limit leaves room for the three numbers at their longest. */
    HEADER_NAME_MAX = HEADER_MAX - 64
};

/*
 * Writes the header to `data`, padded with zeros to HEADER_MAX bytes. Returns
 * its length without the padding, or 0 if the name is empty or too long.
 */
size_t header_build(uint8_t *data, const struct file_info *file);

/*
 * Parses a header, which may be malformed or hostile. Afterwards file->name
 * points into `data`, at the last component of the name that was sent. The name
 * is NULL for the empty header that closes a batch.
 */
enum result header_parse(const uint8_t *data, size_t size,
                         struct file_info *file);

#endif
