/* What the program knows of the ways that text is stored. */
#ifndef CORE_ENCODING_H
#define CORE_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_BOM "\xef\xbb\xbf"

enum {
    UTF16_SAMPLE = 4 /* bytes that show it */
};

/* Of the character that this byte starts: 2 to 4, or 1 for any other byte. */
static inline size_t utf8_length(int first)
{
    if (first < 0xc2 || first > 0xf4)
        return 1;
    return first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
}

static inline bool utf8_continues(int byte)
{
    return (byte & 0xc0) == 0x80;
}

/* By its byte-order mark, or by a zero in every other byte of its start. */
static inline bool is_utf16(const uint8_t *start, size_t length)
{
    if (length >= 2 && (start[0] ^ start[1]) == 1 && start[0] >= 0xfe)
        return true;
    return length >= UTF16_SAMPLE && (start[0] == 0) == (start[2] == 0) &&
           (start[1] == 0) == (start[3] == 0) &&
           (start[0] == 0) != (start[1] == 0);
}

#endif
