#include "report/typing.h"

#include <string.h>

enum {
    /* Fewer bytes than this may match by chance. */
    MATCH_MIN = 3
};

static bool line_ends_with(const struct typing *typing, const uint8_t *bytes,
                           size_t length)
{
    return length <= typing->length &&
           memcmp(typing->line + typing->length - length, bytes, length) == 0;
}

/* Whether the line ends in most of what was typed, though not in all of it. */
static bool line_lacks_start(const struct typing *typing)
{
    const struct text typed = typing->typed;

    for (size_t lost = 1;
         2 * lost <= typed.length && typed.length - lost >= MATCH_MIN - 1;
         lost++)
        if (line_ends_with(typing, typed.bytes + lost, typed.length - lost))
            return true;
    return false;
}

static void note_heard(struct typing *typing, uint8_t byte)
{
    if (byte == '\r' || byte == '\n') {
        typing->start_lost = line_lacks_start(typing);
        typing->length = 0;
    } else {
        if (typing->length == sizeof typing->line)
            memmove(typing->line, typing->line + 1, --typing->length);
        typing->line[typing->length++] = byte;
    }
    if (typing->start_lost ||
        line_ends_with(typing, typing->typed.bytes, MATCH_MIN))
        typing->typed.length = 0;
}

void typing_note(struct typing *typing, const struct event *event)
{
    if (event->kind == EVENT_TYPED) {
        const uint8_t *cr = memchr(event->bytes, '\r', event->length);

        typing->typed =
            (struct text){event->bytes, cr != NULL ? (size_t)(cr - event->bytes)
                                                   : event->length};
        typing->length = 0;
        typing->start_lost = false;
    } else if (event->kind == EVENT_PROGRESS) {
        typing->typed.length = 0;
        typing->start_lost = false;
    }
    for (size_t i = 0; event->kind == EVENT_HEARD && i < event->length &&
                       typing->typed.length >= MATCH_MIN;
         i++)
        note_heard(typing, event->bytes[i]);
}
