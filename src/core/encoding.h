/* Provides the little that the program needs to know of UTF-8 and UTF-16. */
#ifndef CORE_ENCODING_H
#define CORE_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_BOM "\xef\xbb\xbf"

enum {
    /* is_utf16 needs this many bytes if there is no byte-order mark. */
    UTF16_SAMPLE = 4
};

/*
 * Returns the length, from 2 to 4, of the UTF-8 character that this byte
 * starts. Returns 1 for any other byte.
 */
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

/*
 * Recognises UTF-16 by its byte-order mark, or by a zero in every other byte at
 * the start of the text.
 */
static inline bool is_utf16(const uint8_t *start, size_t length)
{
    if (length >= 2 && (start[0] ^ start[1]) == 1 && start[0] >= 0xfe)
        return true;
    return length >= UTF16_SAMPLE && (start[0] == 0) == (start[2] == 0) &&
           (start[1] == 0) == (start[3] == 0) &&
           (start[0] == 0) != (start[1] == 0);
}

#endif
