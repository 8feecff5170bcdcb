/*
 * Does the text before a prompt announce YMODEM? U-Boot's loady acknowledges
 * every block of an XMODEM file and then discards it, so only its banner tells.
 */
#include <string.h>

#include "core/xmodem/send.h"

/* Not a slash, dot or dash, as in "X/YMODEM" or a file's name. */
static bool parts_words(struct text line, size_t at)
{
    return at >= line.length || line.bytes[at] <= ' ' ||
           strchr("()[]:,!", line.bytes[at]) != NULL;
}

/* In either case. With `alone`, it must be a word of its own. */
static bool names(struct text line, const char *name, bool alone)
{
    const size_t length = strlen(name);

    for (size_t at = 0; at + length <= line.length; at++) {
        size_t same = 0;

        while (same < length && (line.bytes[at + same] | 0x20) == name[same])
            same++;
        if (same == length &&
            (!alone || ((at == 0 || parts_words(line, at - 1)) &&
                        parts_words(line, at + length))))
            return true;
    }
    return false;
}

/* Steps back to a line that holds more than prompts, or gives an empty one. */
static struct text line_before(const struct device_text *text, size_t *cursor)
{
    struct text line;

    while (device_text_line(text, cursor, &line))
        for (size_t i = 0; i < line.length; i++)
            if (line.bytes[i] > ' ' && line.bytes[i] != PROMPT_CRC)
                return line;
    return line;
}

/* A menu that offers both names XMODEM on the same line or the one before. */
bool banner_says_ymodem(const struct device_text *text)
{
    size_t cursor = text->length;
    const struct text last = line_before(text, &cursor);

    return names(last, "ymodem", true) && !names(last, "xmodem", false) &&
           !names(line_before(text, &cursor), "xmodem", false);
}
