/*
 * Collects the device's text from the stream's events, and provides the
 * functions that search a text.
 */
#include "core/device_text.h"

#include <string.h>

#include "core/ascii.h"

static void add(struct device_text *text, uint8_t byte, bool is_echo)
{
    if (text->length == sizeof text->bytes) {
        text->length = DEVICE_TEXT_KEPT;
        text->fresh -= least(text->fresh, text->length);
        memcpy(text->bytes, text->bytes + text->length, text->length);
        memcpy(text->is_echo, text->is_echo + text->length, text->length);
    }
    text->is_echo[text->length] = is_echo;
    text->bytes[text->length++] = byte;
}

void device_text_begin_step(struct device_text *text)
{
    text->packet_heard = text->closed = false;
}

bool device_text_includes(const struct device_text *text,
                          const struct event *event)
{
    /*
     * Before the first block has arrived, a damaged packet that does not even
     * start like a block is most likely text. The packet that is due is then
     * the header (place 0) or block 1, and bytes that do not start like a block
     * have no expected length.
     */
    return !text->closed &&
           (event->kind == EVENT_HEARD ||
            (event->kind == EVENT_DAMAGE_HEARD && event->packet.place <= 1 &&
             event->trouble == TROUBLE_BAD_START &&
             event->packet.expected_length == 0));
}

void device_text_note(struct device_text *text, const struct event *event,
                      bool peer_seen)
{
    const size_t length = device_text_includes(text, event) ? event->length : 0;

    for (size_t i = 0; i < length; i++) {
        const bool is_echo =
            !peer_seen && text->echo_due > 0 &&
            event->bytes[i] ==
                text->typed.bytes[text->typed.length - text->echo_due];

        text->echo_due -= is_echo ? 1 : 0;
        add(text, event->bytes[i], is_echo);
    }
    switch (event->kind) {
    case EVENT_TYPED:
        text->typed = (struct text){event->bytes, event->length};
        text->echo_due = event->length;
        text->typed_last = true;
        break;
    case EVENT_MATCHED:
        /* The echo of the typed text has come by now, or it never will. */
        text->echo_due = 0;
        text->typed_last = false;
        break;
    case EVENT_PACKET_HEARD:
        text->packet_heard = true;
        break;
    case EVENT_PACKET_SENT:
        /* Text from before and after a packet must not be quoted as one line.
         */
        if (text->length > text->fresh &&
            !is_line_end(text->bytes[text->length - 1]))
            add(text, '\n', false);
        break;
    case EVENT_PROGRESS:
        text->fresh = text->length;
        text->typed_last = false;
        break;
    default:
        break;
    }
}

void device_text_close(struct device_text *text)
{
    text->closed = true;
}

struct text device_text_before(const struct device_text *text, size_t later)
{
    return (struct text){text->bytes, text->length - later};
}

struct text device_text_fresh(const struct device_text *text)
{
    return (struct text){text->bytes + text->fresh, text->length - text->fresh};
}

bool device_text_line(const struct device_text *text, size_t *cursor,
                      struct text *line)
{
    while (*cursor > text->fresh && is_line_end(text->bytes[*cursor - 1]))
        --*cursor;
    const size_t end = *cursor;

    while (*cursor > text->fresh && !is_line_end(text->bytes[*cursor - 1]))
        --*cursor;
    *line = (struct text){text->bytes + *cursor, end - *cursor};
    return line->length > 0;
}

struct text text_of(const char *string)
{
    return (struct text){(const uint8_t *)string, strlen(string)};
}

bool text_ends_with(struct text text, struct text end)
{
    return end.length <= text.length &&
           memcmp(text.bytes + text.length - end.length, end.bytes,
                  end.length) == 0;
}

bool text_contains(struct text text, struct text part)
{
    for (; text.length >= part.length && text.length > 0; text.length--)
        if (text_ends_with(text, part))
            return true;
    return false;
}
