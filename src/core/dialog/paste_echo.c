/*
 * A match is an echo if it was typed after the same few bytes as it was heard.
 * Counting would not do, since many devices echo nothing, and line editors add
 * spaces and line ends, or draw a line twice.
 */
#include "core/dialog/paste_echo.h"

#include <string.h>

enum {
    CONTEXT_MAX = 4,
    CONTEXT_FOR_REPEAT = 2 /* with less, each typed text has only one echo */
};

void typed_forget(struct typed *typed)
{
    typed->length = typed->echoed = 0;
}

void typed_add(struct typed *typed, struct text text)
{
    if (typed->length + text.length > sizeof typed->bytes) {
        const size_t dropped = typed->length - TYPED_KEPT;

        memmove(typed->bytes, typed->bytes + dropped, TYPED_KEPT);
        typed->length = TYPED_KEPT;
        typed->echoed -= least(typed->echoed, dropped);
    }
    memcpy(typed->bytes + typed->length, text.bytes, text.length);
    typed->length += text.length;
}

/* Counts the bytes that match, back to the line's start; -1 if one differs. */
static int same_context(struct text typed, struct text heard)
{
    int same = 0;

    for (; typed.length > 0 && same < CONTEXT_MAX; typed.length--) {
        const uint8_t byte = typed.bytes[typed.length - 1];

        if (byte == '\r' || byte == '\n')
            break;
        if (byte <= ' ')
            continue;
        while (heard.length > 0 && heard.bytes[heard.length - 1] <= ' ')
            heard.length--;
        if (heard.length == 0 || heard.bytes[--heard.length] != byte)
            return -1;
        same++;
    }
    return same;
}

bool typed_is_echo(struct typed *typed, struct text heard, struct text match)
{
    const struct text before = {heard.bytes, heard.length - match.length};

    for (size_t end = match.length; end <= typed->length; end++) {
        if (!text_ends_with((struct text){typed->bytes, end}, match))
            continue;
        const int same = same_context(
            (struct text){typed->bytes, end - match.length}, before);

        if (same >= 0 && end > typed->echoed) {
            typed->echoed = end;
            return true;
        }
        if (same >= CONTEXT_FOR_REPEAT)
            return true;
    }
    return false;
}
