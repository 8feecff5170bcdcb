/*
 * This file checks whether the text before a prompt announces YMODEM. U-Boot's
 * loady acknowledges every block of an XMODEM file and then discards the file,
 * so its banner is the only evidence that the wrong protocol is in use.
 */
#include <string.h>

#include "core/xmodem/send.h"

/*
 * A slash, dot or dash does not separate words here, so that neither "X/YMODEM"
 * nor a file's name counts as an announcement.
 */
static bool is_word_boundary(struct text line, size_t at)
{
    return at >= line.length || line.bytes[at] <= ' ' ||
           strchr("()[]:,!", line.bytes[at]) != NULL;
}

/*
 * Returns whether the line contains `name`, in upper or lower case. With
 * `alone`, the name must be a whole word.
 */
static bool line_mentions(struct text line, const char *name, bool alone)
{
    const size_t length = strlen(name);

    for (size_t at = 0; at + length <= line.length; at++) {
        size_t same = 0;

        while (same < length && (line.bytes[at + same] | 0x20) == name[same])
            same++;
        if (same == length &&
            (!alone || ((at == 0 || is_word_boundary(line, at - 1)) &&
                        is_word_boundary(line, at + length))))
            return true;
    }
    return false;
}

/*
 * Steps back to the previous line that holds more than blanks and prompts.
 * Returns an empty line if there is none.
 */
static struct text line_before(const struct device_text *text, size_t *cursor)
{
    struct text line;

    while (device_text_line(text, cursor, &line))
        for (size_t i = 0; i < line.length; i++)
            if (line.bytes[i] > ' ' && line.bytes[i] != PROMPT_CRC)
                return line;
    return line;
}

/*
 * A menu that offers both protocols does not count. It is recognised by the
 * word XMODEM on the last line or the line before.
 */
bool banner_says_ymodem(const struct device_text *text)
{
    size_t cursor = text->length;
    const struct text last = line_before(text, &cursor);

    return line_mentions(last, "ymodem", true) &&
           !line_mentions(last, "xmodem", false) &&
           !line_mentions(line_before(text, &cursor), "xmodem", false);
}
