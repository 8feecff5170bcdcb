#include "core/channel.h"

#include <string.h>

/* Above the 16 ms that a USB adapter may hold a byte. */
#define QUIET (25 * MILLISECOND)
/* How often a blocked write looks for a cancel. */
#define WRITE_SLICE (250 * MILLISECOND)
#define ECHO_WAIT SECOND
/* A device that gives up prints its reason just after the cancel. */
#define LAST_WORDS_QUIET (200 * MILLISECOND)
#define LAST_WORDS_LIMIT SECOND

enum {
    /* The most that a driver is taken to queue, in either direction. */
    QUEUE_MAX = 65536,
    /* Two could be a pair of line hits. */
    ECHOES_FOR_PROOF = 3
};

bool channel_ok(const struct channel *channel)
{
    return channel->result == RESULT_OK;
}

void channel_fail(struct channel *channel, enum result result)
{
    if (channel_ok(channel))
        channel->result = result;
}

bool channel_forgive(struct channel *channel, enum result result)
{
    if (channel->result != result)
        return false;
    channel->result = RESULT_OK;
    return true;
}

void channel_notify(const struct channel *channel, struct event event)
{
    if (event.time == 0)
        event.time = channel_now(channel);
    channel->observer->notify(channel->observer->context, &event);
}

micros channel_now(const struct channel *channel)
{
    return channel->link->now(channel->link->context);
}

micros channel_quiet(const struct channel *channel)
{
    return QUIET + wire_time(channel->link->baud, 2);
}

static bool moved_bytes(struct channel *channel, enum link_status status)
{
    if (status == LINK_CLOSED)
        channel_fail(channel, RESULT_LINE_CLOSED);
    else if (status == LINK_INTERRUPTED)
        channel_fail(channel, RESULT_INTERRUPTED);
    else if (status == LINK_FAILED)
        channel_fail(channel, RESULT_LINE_FAILED);
    return status == LINK_OK;
}

/* Adds to the input buffer. If that is full, what it held is lost. */
static bool fill(struct channel *channel, micros deadline)
{
    const struct link *link = channel->link;
    size_t got = 0;

    if (!channel_ok(channel))
        return false;
    if (channel->input_start == channel->input_end ||
        channel->input_end == sizeof channel->input)
        channel->input_start = channel->input_end = 0;
    const size_t room =
        channel->read_ahead ? sizeof channel->input - channel->input_end : 1;
    uint8_t *end = channel->input + channel->input_end;

    if (!moved_bytes(channel,
                     link->read(link->context, end, room, &got, deadline)))
        return false;
    channel->input_end += got;
    return true;
}

bool channel_holds_input(const struct channel *channel)
{
    return channel->input_start < channel->input_end;
}

int channel_peek(struct channel *channel, micros deadline)
{
    if (!channel_holds_input(channel) && !fill(channel, deadline))
        return NO_BYTE;
    return channel->input[channel->input_start];
}

/* Before the start an echo is harmless: the far tty may still be cooked. */
static void watch_for_echo(struct channel *channel, uint8_t byte)
{
    if (channel->echoed_length == channel->last_sent_length)
        return;
    if (byte != channel->last_sent[channel->echoed_length++]) {
        channel->echoed_length = channel->last_sent_length;
        channel->echoes = 0;
    } else if (channel->started && ++channel->echoes == ECHOES_FOR_PROOF) {
        channel_fail(channel, RESULT_ECHO);
    }
}

size_t channel_take(struct channel *channel, uint8_t *bytes, size_t capacity,
                    micros deadline)
{
    if (channel_peek(channel, deadline) == NO_BYTE)
        return 0;
    const size_t held = channel->input_end - channel->input_start;
    const size_t length = held < capacity ? held : capacity;

    memcpy(bytes, channel->input + channel->input_start, length);
    channel->input_start += length;
    watch_for_echo(channel, bytes[0]);
    return length;
}

/* A UTF-8 character counts only until its last byte has come. */
static void count_junk(struct channel *channel, uint8_t byte)
{
    if (channel->utf8_due > 0 && (byte & 0xc0) == 0x80) {
        channel->junk -= --channel->utf8_due == 0 ? 1 : 0;
        return;
    }
    channel->utf8_due = 0;
    if (byte >= 0xc2 && byte <= 0xf4)
        channel->utf8_due = byte < 0xe0 ? 1 : byte / 16U - 12;
    if (!is_text(byte) && byte != ACK && byte != NAK)
        channel->junk++;
}

int channel_hear(struct channel *channel, micros deadline)
{
    uint8_t byte = 0;

    if (channel_take(channel, &byte, 1, deadline) == 0)
        return NO_BYTE;
    const micros now = channel_now(channel);

    if (now - channel->heard_at >= channel_quiet(channel))
        channel->junk = channel->utf8_due = 0;
    count_junk(channel, byte);
    channel->heard_at = now;
    channel->heard_count++;
    if (byte == ACK)
        channel->acked_at = now;
    else if (!is_text(byte) || ((byte ^ ACK) & ((byte ^ ACK) - 1)) == 0)
        channel->garbled_at = now;
    if (is_text(byte) || channel->junk > JUNK_TOLERATED)
        channel->printed_at = now;
    channel->cans = byte == CAN ? channel->cans + 1 : 0;
    if (byte == ETX && channel->settings->keyboard && !channel->started)
        channel_fail(channel, RESULT_CANCELLED);
    channel_notify(
        channel,
        (struct event){.kind = EVENT_HEARD, .bytes = &byte, .length = 1});
    return byte;
}

bool channel_cancel_heard(const struct channel *channel)
{
    return channel->cans >= 2;
}

void channel_discard(struct channel *channel)
{
    for (size_t i = 0; i < QUEUE_MAX && channel_ok(channel); i++) {
        if (channel_hear(channel, 0) == NO_BYTE)
            return;
        if (channel->started && channel_cancel_heard(channel))
            channel_fail(channel, RESULT_CANCELLED);
    }
}

void channel_pause(struct channel *channel, micros span)
{
    if (span <= 0)
        return;
    const micros until = channel_now(channel) + span;

    while (fill(channel, until) && channel_now(channel) < until)
        continue;
}

/* A peer that cancels stops reading, so a write that fails looks for that. */
static void write_all(struct channel *channel, const uint8_t *bytes,
                      size_t length, micros deadline)
{
    const struct link *link = channel->link;

    while (length > 0 && channel_ok(channel)) {
        const micros now = channel_now(channel);
        size_t written = 0;
        const enum link_status status = link->write(
            link->context, bytes, length, &written, now + WRITE_SLICE);

        if (status == LINK_TIMEOUT || status == LINK_CLOSED)
            channel_discard(channel);
        if (moved_bytes(channel, status)) {
            bytes += written;
            length -= written;
        } else if (now >= deadline) {
            channel_fail(channel, RESULT_LINE_STUCK);
        }
    }
}

/* By count, not by value: a damaged echo must not be read as a reply. */
static void swallow_echo(struct channel *channel, uint8_t first, size_t length)
{
    const micros deadline = channel->drained_at + ECHO_WAIT;
    uint8_t echo[DATA_SMALL];

    if (channel_peek(channel, deadline) != first)
        return;
    for (size_t got = 1; length > 0 && got > 0; length -= got)
        got =
            channel_take(channel, echo,
                         length < sizeof echo ? length : sizeof echo, deadline);
}

static void write_within(struct channel *channel, struct event event,
                         micros patience)
{
    const struct settings *settings = channel->settings;
    const uint32_t baud = channel->link->baud;
    const size_t step = settings->byte_delay > 0 ? 1 : event.length;

    if (!channel_ok(channel))
        return;
    const micros now = channel_now(channel);
    /* Only a stream leaves a backlog: all else waits for an answer. */
    const bool queued = channel->heard_at < channel->sent_at;
    const micros backlog =
        queued ? earlier(channel->drained_at - now, wire_time(baud, QUEUE_MAX))
               : 0;

    channel->spoken = true;
    channel->sent_at = now;
    channel->drained_at =
        now + later(backlog, 0) + wire_time(baud, event.length);
    channel_notify(channel, event);
    for (size_t done = 0; done < event.length; done += step) {
        if (done > 0)
            channel_pause(channel, wire_time(baud, 1) + settings->byte_delay);
        write_all(channel, event.bytes + done, step,
                  later(channel->drained_at, channel_now(channel)) + patience);
    }
    channel->drained_at = later(channel->drained_at, channel_now(channel));

    channel->echoed_length = channel->last_sent_length = 0;
    if (settings->echo) {
        swallow_echo(channel, event.bytes[0], event.length);
        return;
    }
    channel->last_sent_length =
        event.length < BLOCK_HEAD ? event.length : BLOCK_HEAD;
    memcpy(channel->last_sent, event.bytes, channel->last_sent_length);
}

void channel_write(struct channel *channel, struct event event)
{
    write_within(channel, event, silence_limit(channel->settings));
}

void channel_say(struct channel *channel, const uint8_t *bytes, size_t length)
{
    channel_write(
        channel,
        (struct event){.kind = EVENT_SENT, .bytes = bytes, .length = length});
}

void channel_put(struct channel *channel, uint8_t byte)
{
    channel_pause(channel, channel->settings->block_delay);
    channel_say(channel, &byte, 1);
}

/* A pty keeps the last words of an earlier transfer for whoever comes next. */
static void drop_stale_cancel(struct channel *channel)
{
    while (channel->input_end < sizeof channel->input && fill(channel, 0))
        continue;
    if (channel_forgive(channel, RESULT_LINE_CLOSED))
        return; /* what it said before it left is all there will be */
    for (size_t end = channel->input_end; end >= 4; end--) {
        if (memcmp(channel->input + end - 4, "\030\030\b\b", 4) == 0) {
            channel->input_start = end;
            return;
        }
    }
}

void channel_open(struct channel *channel)
{
    const struct settings *settings = channel->settings;

    drop_stale_cancel(channel);

    if (settings->command_length == 0)
        return;
    channel_discard(channel); /* no answer to the command can be there yet */
    channel_say(channel, settings->command, settings->command_length);
}

static void hear_out(struct channel *channel, micros quiet, micros limit)
{
    micros now = channel_now(channel);

    while (now < limit && channel_hear(channel, now + quiet) != NO_BYTE)
        now = channel_now(channel);
}

static void cancel(struct channel *channel)
{
    /* The backspaces rub the CANs out if a shell gets them. */
    static const uint8_t bytes[] = "\030\030\030\030\030\030\030\030"
                                   "\b\b\b\b\b\b\b\b";
    const micros now = channel_now(channel);
    const micros unsent = earlier(channel->drained_at - now, LAST_WORDS_LIMIT);

    /* Between blocks: lrzsz drops whatever arrives before its reply. */
    hear_out(channel, channel_quiet(channel),
             now + later(unsent, 0) + channel_quiet(channel));
    write_within(channel,
                 (struct event){.kind = EVENT_SENT,
                                .bytes = bytes,
                                .length = sizeof bytes - 1},
                 0);
}

enum result channel_close(struct channel *channel)
{
    const enum result result = channel->result;

    switch (result) {
    case RESULT_UNCONFIRMED:
        return channel->settings->lenient_end ? RESULT_OK : result;
    case RESULT_OK:
    case RESULT_NO_PEER:
    case RESULT_PEER_WANTS_BATCH:
    case RESULT_LINE_CLOSED:
    case RESULT_LINE_STUCK:
    case RESULT_LINE_FAILED:
        return result;
    default:
        break;
    }
    channel->result = RESULT_OK;
    if (result != RESULT_CANCELLED && (channel->started || channel->spoken))
        cancel(channel);
    if (result != RESULT_INTERRUPTED)
        hear_out(channel, LAST_WORDS_QUIET,
                 channel_now(channel) + LAST_WORDS_LIMIT);
    return result;
}
