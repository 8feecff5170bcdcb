/*
 * Makes bytes safe to print. CR, LF and tab become \r, \n and \t, and anything
 * else that is not printable becomes \xHH.
 */
#include "report/phrase.h"

#include <string.h>

#include "core/encoding.h"

/* Writes the byte or its escape to `out`, and returns the length written. */
static size_t escape_byte(char *out, uint8_t byte)
{
    static const char digits[] = "0123456789abcdef";
    static const char controls[] = "\r\n\t";
    const char *control = byte == 0 ? NULL : strchr(controls, byte);

    if (byte >= ' ' && byte <= '~') {
        out[0] = (char)byte;
        return 1;
    }
    out[0] = '\\';
    if (control != NULL) {
        out[1] = "rnt"[control - controls];
        return 2;
    }
    out[1] = 'x';
    out[2] = digits[byte >> 4];
    out[3] = digits[byte & 0xf];
    return ESCAPED_MAX;
}

struct phrase escape_bytes(struct text text)
{
    struct phrase phrase;
    size_t used = 0;

    for (size_t i = 0;
         i < text.length && used + ESCAPED_MAX < sizeof phrase.text; i++)
        used += escape_byte(phrase.text + used, text.bytes[i]);
    phrase.text[used] = '\0';
    return phrase;
}

/*
 * Control characters are not printable, and neither are the Unicode characters
 * that change the direction of text or break a line.
 */
bool escape_is_printable(uint32_t point)
{
    return (point >= ' ' && point <= '~') ||
           (point >= 0xa0 && point != 0x61c && point != 0x200e &&
            point != 0x200f && (point < 0x2028 || point > 0x202e) &&
            (point < 0x2066 || point > 0x2069));
}

size_t escape_decode_utf8(const uint8_t *text, uint32_t *point)
{
    static const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    const size_t length = utf8_length(text[0]);

    *point = text[0];
    if (length == 1)
        return *point < 0x80 ? 1 : 0;
    *point &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if (!utf8_continues(text[i]))
            return 0;
        *point = *point << 6 | (text[i] & 0x3fU);
    }
    const bool is_surrogate = *point >= 0xd800 && *point <= 0xdfff;

    return *point < lowest[length] || *point > 0x10ffff || is_surrogate
               ? 0
               : length;
}

/* Returns the length of the printable character at `text`, or 0. */
static size_t printable_length(const uint8_t *text)
{
    uint32_t point = 0;
    const size_t length = escape_decode_utf8(text, &point);

    return escape_is_printable(point) ? length : 0;
}

size_t escape_text(char *out, size_t size, const char *text, size_t columns)
{
    const uint8_t *at = (const uint8_t *)text;
    size_t used = 0;
    size_t width = 0;

    while (*at != '\0' && used + ESCAPED_MAX < size) {
        const size_t length = printable_length(at);
        size_t made = length;
        /*
         * A character of three or four bytes is assumed to take two columns. If
         * that is wrong, the line is only shorter than it could be.
         */
        size_t taken = length > 2 ? 2 : 1;

        if (length > 0)
            memcpy(out + used, at, length);
        else
            taken = made = escape_byte(out + used, *at);
        if (width + taken > columns)
            break;
        at += length > 0 ? length : 1;
        used += made;
        width += taken;
    }
    out[used] = '\0';
    return width;
}
