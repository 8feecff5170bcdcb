/*
 * Implements the input side of a stream: the buffer, and the reports to the
 * observer. stream.h explains the buffer.
 */
#include "core/stream.h"

#include <string.h>

#include "core/ascii.h"

/*
 * A silence this long ends a burst of input. It exceeds the 16 ms for which a
 * USB adapter may hold a byte back.
 */
#define QUIET (25 * MILLISECOND)

enum {
    /*
     * One read takes at most this many bytes. Otherwise a streaming sender
     * would fill the whole buffer, and all of it would become resident memory.
     */
    READ_MAX = 32 * 1024
};

void stream_begin_step(struct stream *stream, const struct settings *settings)
{
    stream->settings = settings;
    stream->parity = settings->parity;
    stream->read_ahead = stream->peer_seen = false;
    stream->refusal = REFUSAL_NONE;
    stream->warned_of_data_echo = false;
    stream->own_echo_due = 0;
    stream_stop_timers(stream);
    device_text_begin_step(stream->text);
}

void stream_read_ahead(struct stream *stream, bool allowed)
{
    stream->read_ahead = allowed;
}

void stream_note_peer(struct stream *stream)
{
    stream_report_heard(stream);
    stream->peer_seen = true;
}

/* Returns whether the event has any text other than the prompts C and G. */
static bool contains_text(const struct event *event)
{
    for (size_t i = 0; i < event->length; i++)
        if (is_text(event->bytes[i]) && event->bytes[i] != 'C' &&
            event->bytes[i] != 'G')
            return true;
    return false;
}

static void notify(struct stream *stream, struct event event)
{
    if (event.kind == EVENT_PACKET_HEARD && event.packet.place > 0)
        stream_mark(stream);
    if (event.time == 0)
        event.time = stream_now(stream);
    if (device_text_includes(stream->text, &event))
        stream->has_text_since_mark |= contains_text(&event);
    stream_restart_timers(stream, &event);
    device_text_note(stream->text, &event, stream->peer_seen);
    stream->observer->notify(stream->observer->context, &event);
}

/* Reports at most TEXT_MAX bytes of the buffer as the device's text. */
static void notify_heard(struct stream *stream, size_t from, size_t length)
{
    const uint8_t *bytes = stream->input + from;
    uint8_t stripped[TEXT_MAX];

    if (stream->parity != PARITY_NONE) {
        for (size_t i = 0; i < length; i++)
            stripped[i] = parity_strip(stream->parity, bytes[i]);
        bytes = stripped;
    }
    notify(stream, (struct event){
                       .kind = EVENT_HEARD, .bytes = bytes, .length = length});
}

static void report_up_to(struct stream *stream, size_t end)
{
    while (stream->reported < end) {
        const size_t from = stream->reported;

        stream->reported += least(end - from, TEXT_MAX);
        notify_heard(stream, from, stream->reported - from);
    }
}

void stream_report_heard(struct stream *stream)
{
    report_up_to(stream, stream->input_start);
}

void stream_notify(struct stream *stream, struct event event)
{
    stream_report_heard(stream);
    notify(stream, event);
}

micros stream_now(const struct stream *stream)
{
    return stream->link->now(stream->link->context);
}

micros stream_quiet_time(const struct stream *stream)
{
    return QUIET + wire_time(stream->link->baud, 2);
}

void stream_close(struct stream *stream, enum result why)
{
    if (stream->end == RESULT_OK)
        stream->end = why;
}

bool stream_check_status(struct stream *stream, enum link_status status)
{
    if (status == LINK_CLOSED)
        stream_close(stream, RESULT_LINE_CLOSED);
    else if (status == LINK_INTERRUPTED)
        stream_close(stream, RESULT_INTERRUPTED);
    else if (status == LINK_FAILED)
        stream_close(stream, RESULT_LINE_FAILED);
    return status == LINK_OK;
}

/*
 * Drops the bytes before the mark, when that is necessary or worthwhile. If the
 * buffer is full and has no such bytes, the mark is first moved forward. The
 * last TEXT_MAX bytes that were read are then kept, provided that dropping the
 * others frees more than that.
 */
static void make_room(struct stream *stream)
{
    const bool full = stream->input_end == stream->capacity;

    if (full && stream->mark == 0 && stream->input_start > 0)
        stream->mark = stream->input_start > 2 * TEXT_MAX
                           ? stream->input_start - TEXT_MAX
                           : stream->input_start;
    if (!full && stream->mark < stream->input_end && stream->mark < READ_MAX)
        return;
    memmove(stream->input, stream->input + stream->mark,
            stream->input_end - stream->mark);
    stream->input_start -= stream->mark;
    stream->input_end -= stream->mark;
    stream->reported -= stream->mark;
    stream->mark = 0;
}

bool stream_fill(struct stream *stream, micros deadline)
{
    const struct link *link = stream->link;
    size_t got = 0;

    stream_report_heard(stream);
    if (stream->end != RESULT_OK)
        return false;
    make_room(stream);
    const size_t room = stream->capacity - stream->input_end;
    const size_t most = stream->read_ahead ? READ_MAX : 1;
    const size_t wanted = least(room, most);
    uint8_t *end = stream->input + stream->input_end;
    enum link_status status = LINK_TIMEOUT;

    /*
     * The read stops for each timer that expires before the deadline, and is
     * then repeated.
     */
    for (micros until = -1; status == LINK_TIMEOUT && until < deadline &&
                            stream->end == RESULT_OK;) {
        until = earlier(deadline, stream_next_timer_at(stream));
        status = link->read(link->context, end, wanted, &got, until);
        stream_run_timers(
            stream, status == LINK_TIMEOUT && until < deadline ? until : 0);
    }
    if (!stream_check_status(stream, status))
        return false;
    stream->input_end += got;
    return true;
}

bool stream_holds_input(const struct stream *stream)
{
    return stream->input_start < stream->input_end;
}

int stream_peek_at(struct stream *stream, size_t offset, micros deadline)
{
    while (stream->input_end - stream->input_start <= offset)
        if (!stream_fill(stream, deadline))
            return stream->end == RESULT_OK ? INPUT_TIMEOUT : INPUT_END;
    return parity_strip(stream->parity,
                        stream->input[stream->input_start + offset]);
}

int stream_peek(struct stream *stream, micros deadline)
{
    return stream_peek_at(stream, 0, deadline);
}

const uint8_t *stream_view(struct stream *stream, size_t *length,
                           micros deadline)
{
    *length = stream_peek(stream, deadline) < 0
                  ? 0
                  : stream->input_end - stream->input_start;
    return stream->input + stream->input_start;
}

static void look_for_echo(struct stream *stream, size_t length)
{
    if (echo_note_heard(&stream->echo, stream->input + stream->input_start,
                        length, stream->peer_seen))
        stream_close(stream, RESULT_ECHO);
}

void stream_skip(struct stream *stream, size_t length)
{
    stream_report_heard(stream);
    stream->input_start += length;
    if (stream->reported < stream->input_start)
        stream->reported = stream->input_start;
}

size_t stream_take(struct stream *stream, uint8_t *bytes, size_t capacity,
                   micros deadline)
{
    size_t held = 0;
    const uint8_t *input = stream_view(stream, &held, deadline);
    const size_t length = least(held, capacity);

    if (length == 0)
        return 0;
    memcpy(bytes, input, length);
    look_for_echo(stream, length);
    stream_skip(stream, length);
    return length;
}

int stream_hear(struct stream *stream, micros deadline)
{
    const int byte = stream_peek(stream, deadline);

    if (byte < 0)
        return byte;
    if (stream->parity != PARITY_NONE &&
        stream->parity != parity_of(stream->input[stream->input_start]))
        stream->parity_errors++;
    look_for_echo(stream, 1);
    stream->input_start++;
    stream_note_heard(stream);
    stream->cans = byte == CAN ? stream->cans + 1 : 0;
    if (stream->own_echo_due > 0)
        stream->own_echo_due--;
    else
        data_echo_note_heard(&stream->data_echo, (uint8_t)byte,
                             stream->heard_at);
    if (stream->input_start == stream->reported + TEXT_MAX)
        stream_report_heard(stream);
    return byte;
}

void stream_note_heard(struct stream *stream)
{
    stream->heard_at = stream_now(stream);
}

bool stream_heard_echo(struct stream *stream)
{
    const struct device_text *text = stream->text;

    stream_report_heard(stream);
    /*
     * The device's text also holds the bytes that have been reported but not
     * yet read.
     */
    const size_t ahead = stream->reported - stream->input_start;

    return ahead < text->length && text->is_echo[text->length - ahead - 1];
}

void stream_listen(struct stream *stream, micros quiet, micros span)
{
    const micros limit = stream_now(stream) + span;

    while ((stream_holds_input(stream) || stream_now(stream) < limit) &&
           stream_hear(stream, earlier(stream_now(stream) + quiet, limit)) >= 0)
        continue;
}

struct text stream_since_mark(const struct stream *stream)
{
    return (struct text){stream->input + stream->mark,
                         stream->input_start - stream->mark};
}

bool stream_heard_ends_with(const struct stream *stream, struct text end)
{
    const struct text heard = stream_since_mark(stream);

    if (end.length > heard.length)
        return false;
    for (size_t i = 1; i <= end.length; i++)
        if (parity_strip(stream->parity, heard.bytes[heard.length - i]) !=
            end.bytes[end.length - i])
            return false;
    return true;
}

void stream_forget_last_heard(struct stream *stream)
{
    stream_report_heard(stream);
    if (stream->input_start == stream->mark)
        return;
    memmove(stream->input + stream->input_start - 1,
            stream->input + stream->input_start,
            stream->input_end - stream->input_start);
    stream->input_start--;
    stream->input_end--;
    stream->reported--;
}

void stream_pause(struct stream *stream, micros span)
{
    if (span <= 0)
        return;
    const micros until = stream_now(stream) + span;

    while (stream_fill(stream, until) && stream_now(stream) < until)
        continue;
}

void stream_report_buffered(struct stream *stream)
{
    stream_report_heard(stream);
    report_up_to(stream, stream->input_end);
}

void stream_unread(struct stream *stream, size_t length)
{
    const size_t kept = stream->input_start - stream->mark;

    stream_report_heard(stream);
    length = least(length, kept);
    stream->input_start -= length;
}

void stream_mark(struct stream *stream)
{
    stream->mark = stream->input_start;
    stream->has_text_since_mark = false;
}

void stream_mark_unless_text(struct stream *stream)
{
    stream_report_heard(stream);
    if (!stream->has_text_since_mark)
        stream_mark(stream);
}
