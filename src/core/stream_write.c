/*
 * Implements the output side of a stream. It paces the writes as the settings
 * ask, estimates when they leave the wire, and discards their echo under
 * --echo.
 */
#include "core/stream.h"

#include "core/ascii.h"

/* A blocked write looks for a cancel at this interval. */
#define WRITE_SLICE (250 * MILLISECOND)
/* Under --echo, the echo may take this long after the write has drained. */
#define ECHO_WAIT SECOND
/*
 * On a slow line of unknown rate, the echo may still be arriving after
 * ECHO_WAIT. It is then read until there is a gap of this length.
 */
#define ECHO_GAP (100 * MILLISECOND)

/*
 * Closes the stream if the unread input has two CANs in a row. A peer that
 * cancels stops reading, which may be why a write has blocked or failed. No
 * input is consumed.
 */
static void look_for_cancel(struct stream *stream)
{
    size_t seen = 1;

    do {
        const uint8_t *held = stream->input + stream->input_start;

        for (; seen < stream->input_end - stream->input_start; seen++)
            if (stream->peer_seen && held[seen - 1] == CAN && held[seen] == CAN)
                stream_close(stream, RESULT_CANCELLED);
    } while (seen < STREAM_QUEUE_MAX && stream_fill(stream, 0));
}

/* A line that has closed its input side may still accept our last reply. */
static bool may_write(const struct stream *stream)
{
    return stream->end == RESULT_OK || stream->end == RESULT_LINE_CLOSED;
}

/* Makes one write to the link, with the parity bit added if there is one. */
static enum link_status write_once(const struct stream *stream,
                                   struct text text, size_t *written,
                                   micros deadline)
{
    const struct link *link = stream->link;
    uint8_t with_parity[TEXT_MAX];

    if (stream->parity != PARITY_NONE) {
        text.length = least(text.length, sizeof with_parity);
        for (size_t i = 0; i < text.length; i++)
            with_parity[i] = parity_add(stream->parity, text.bytes[i]);
        text.bytes = with_parity;
    }
    return link->write(link->context, text.bytes, text.length, written,
                       deadline);
}

static bool write_all(struct stream *stream, const uint8_t *bytes,
                      size_t length, micros deadline)
{
    while (length > 0 && may_write(stream)) {
        const micros now = stream_now(stream);
        size_t written = 0;
        const enum link_status status = write_once(
            stream, (struct text){bytes, length}, &written, now + WRITE_SLICE);

        if (status == LINK_TIMEOUT || status == LINK_CLOSED)
            look_for_cancel(stream);
        if (stream_check_status(stream, status)) {
            bytes += written;
            length -= written;
        } else if (now >= deadline || stream->end != RESULT_OK) {
            stream_close(stream, RESULT_LINE_STUCK);
            break;
        }
    }
    return length == 0;
}

/*
 * Returns whether the input starts with the echo of `sent`. Noise may have
 * replaced the echo's first byte, or inserted a byte before it.
 */
static bool echo_is_next(struct stream *stream, struct text sent,
                         micros deadline)
{
    const int first = stream_peek(stream, deadline);

    if (first < 0 || first == sent.bytes[0] || sent.length == 1)
        return first == sent.bytes[0];
    const int second = stream_peek_at(
        stream, 1, stream_now(stream) + stream_quiet_time(stream));

    return second == sent.bytes[0] || second == sent.bytes[1];
}

/*
 * Discards the echo that --echo expects. The bytes are counted instead of
 * compared, because a damaged echo must not be read as a reply.
 */
static void discard_echo(struct stream *stream, struct text sent)
{
    const micros deadline = stream->drained_at + ECHO_WAIT;
    uint8_t echo[128];

    stream->own_echo_due = sent.length;
    if (!echo_is_next(stream, sent, deadline))
        return;
    for (size_t got = 1; stream->own_echo_due > 0 && got > 0;
         stream->own_echo_due -= got)
        got =
            stream_take(stream, echo, least(stream->own_echo_due, sizeof echo),
                        later(deadline, stream_now(stream) + ECHO_GAP));
}

/*
 * Updates the estimates of when the output will have been sent. `queued` says
 * that the previous write may still be in the queue, as no reply to it has
 * come.
 */
static void note_write(struct stream *stream, size_t length, bool queued)
{
    const uint32_t baud = stream->link->baud;
    const micros now = stream_now(stream);
    const micros backlog = queued ? earlier(stream->drained_at - now,
                                            wire_time(baud, STREAM_QUEUE_MAX))
                                  : 0;

    stream->sent_at = now;
    stream->drained_at = now + later(backlog, 0) + wire_time(baud, length);
    if (stream->link->close_output != NULL)
        stream->passed_on_at = stream_passed_on_by(stream) +
                               wire_time(baud > 0 ? baud : HIDDEN_BAUD, length);
}

/*
 * Writes the bytes, pausing for --byte-delay between them. Returns whether all
 * of them were written.
 */
static bool write_paced(struct stream *stream, const uint8_t *bytes,
                        size_t length, micros limit)
{
    const micros byte_delay = stream->settings->byte_delay;
    const uint32_t baud = stream->link->baud;
    const size_t step = byte_delay > 0 ? 1 : length;

    note_write(stream, length, stream->heard_at < stream->sent_at);
    for (size_t done = 0; done < length; done += step) {
        if (done > 0)
            stream_pause(stream, wire_time(baud, 1) + byte_delay);
        if (!write_all(stream, bytes + done, step,
                       stream_sent_by(stream) + limit))
            return false;
    }
    stream->drained_at = stream_sent_by(stream);
    return true;
}

void stream_write_unreported(struct stream *stream, const uint8_t *bytes,
                             size_t length)
{
    echo_note_sent(&stream->echo, bytes, 0);
    if (length > 0)
        write_paced(stream, bytes, length, silence_limit(stream->settings));
}

void stream_write_within(struct stream *stream, struct event event,
                         micros limit)
{
    const bool echoes = stream->settings->echo;

    if (!may_write(stream) || event.length == 0)
        return;
    stream_notify(stream, event);
    if (!write_paced(stream, event.bytes, event.length, limit))
        return;
    echo_note_sent(&stream->echo, event.bytes, echoes ? 0 : event.length);
    if (echoes)
        discard_echo(stream, (struct text){event.bytes, event.length});
    if (event.kind == EVENT_PACKET_SENT && event.packet.place > 0)
        stream_mark(stream);
}

void stream_write(struct stream *stream, struct event event)
{
    stream_write_within(stream, event, silence_limit(stream->settings));
}

void stream_discard_output(struct stream *stream)
{
    if (stream->link->discard == NULL)
        return;
    stream->link->discard(stream->link->context);
    stream_note_drained(stream);
}

void stream_write_byte(struct stream *stream, uint8_t byte)
{
    stream_write(stream, (struct event){
                             .kind = EVENT_SENT, .bytes = &byte, .length = 1});
}

size_t stream_write_some(struct stream *stream, struct text text,
                         micros deadline)
{
    const struct link *link = stream->link;
    size_t written = 0;

    if (stream->end != RESULT_OK)
        return 0;
    enum link_status status =
        write_once(stream, text, &written, link->await != NULL ? 0 : deadline);

    if (status == LINK_OK) {
        note_write(stream, written, true);
        stream_notify(stream, (struct event){.kind = EVENT_SENT,
                                             .bytes = text.bytes,
                                             .length = written});
        return written;
    }
    if (status == LINK_TIMEOUT && link->await != NULL)
        status = link->await(link->context, deadline);
    stream_check_status(stream, status);
    return 0;
}

void stream_note_drained(struct stream *stream)
{
    stream->drained_at = earlier(stream->drained_at, stream_now(stream));
}

micros stream_sent_by(const struct stream *stream)
{
    return later(stream->drained_at, stream_now(stream));
}

micros stream_passed_on_by(const struct stream *stream)
{
    return later(stream->passed_on_at, stream_now(stream));
}

void stream_note_confirmed(struct stream *stream)
{
    stream->passed_on_at = 0;
}

bool stream_close_output(struct stream *stream)
{
    const struct link *link = stream->link;

    if (link->close_output == NULL || stream->output_is_closed)
        return false;
    stream->output_is_closed = true;
    return link->close_output(link->context);
}
