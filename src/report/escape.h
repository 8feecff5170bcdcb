/* Makes bytes safe to print: whatever is not plain text becomes \xHH. */
#ifndef REPORT_ESCAPE_H
#define REPORT_ESCAPE_H

#include <stddef.h>
#include <stdint.h>

enum {
    ESCAPED_MAX = 4 /* characters for one byte */
};

/* For bytes from the line. The result is ASCII, cut to fit `size`. */
const char *escape_bytes(char *out, size_t size, const uint8_t *bytes,
                         size_t length);
/*
 * For names and messages, where printable UTF-8 stays as it is. The result is
 * cut to fit `size` and `columns`. Returns the columns that it takes.
 */
size_t escape_text(char *out, size_t size, const char *text, size_t columns);

#endif
