#include "core/xmodem/send_listen.h"

#include "core/encoding.h"

/* Letters this close together make a word, however slowly the device prints. */
#define WORD_GAP (250 * MILLISECOND)
/* A boot log may pause after "MMC". A real prompt usually comes sooner. */
#define WORD_END_QUIET (1500 * MILLISECOND)
/* Once a device is printing, a C may be the start of its next line. */
#define PRINTING_QUIET (500 * MILLISECOND)

enum {
    /* More junk than a line hit or two, and an ACK among it may be chance. */
    JUNK_TOLERATED = 2,
    NOTHING = -1
};

/* A UTF-8 character counts as junk only until its last byte has come. */
static void count_junk(struct listener *listener, int byte)
{
    if (listener->utf8_due > 0 && utf8_continues(byte)) {
        listener->junk -= --listener->utf8_due == 0 ? 1 : 0;
        return;
    }
    listener->utf8_due = (unsigned)utf8_length(byte) - 1;
    if (!is_text(byte) && byte != ACK && byte != NAK)
        listener->junk++;
}

/* F and & are left out, since a device may print one as it starts to erase. */
static bool is_garbled_ack(uint8_t byte)
{
    const unsigned flipped = byte ^ (unsigned)ACK;

    return flipped != 0 && (flipped & (flipped - 1)) == 0 &&
           (byte < ' ' || byte > '~');
}

static int hear(struct listener *listener, micros deadline)
{
    struct stream *stream = listener->stream;
    const micros before_at = stream->heard_at;
    const int byte = stream_hear(stream, deadline);

    if (byte < 0)
        return byte;
    if (stream->heard_at - before_at >= stream_quiet(stream))
        listener->junk = listener->utf8_due = 0;
    count_junk(listener, byte);
    listener->count++;
    if (listener->junk <= JUNK_TOLERATED) {
        listener->acks += byte == ACK ? 1 : 0;
        listener->naks += byte == NAK ? 1 : 0;
    }
    if (byte == NAK) {
        listener->nak_in_burst =
            stream->heard_at - listener->nak_at < stream_quiet(stream);
        listener->nak_at = stream->heard_at;
    }
    if (is_text(byte) || listener->junk > JUNK_TOLERATED)
        listener->printed_at = stream->heard_at;
    if (byte == ACK) {
        listener->acked_at = stream->heard_at;
        listener->silence_before_ack = stream->heard_at - before_at;
        listener->ack_followed_garbled_ack =
            is_garbled_ack(listener->last_byte);
    }
    listener->last_byte = (uint8_t)byte;
    return byte;
}

void listen_reset_counts(struct listener *listener)
{
    listener->acks = listener->naks = 0;
}

enum result listen_result(const struct listener *listener, enum reply reply)
{
    if (reply == REPLY_CANCEL)
        return RESULT_CANCELLED;
    return reply == REPLY_LINE_ENDED ? listener->stream->end : RESULT_OK;
}

enum reply listen_discard(struct listener *listener)
{
    int byte = 0;

    for (size_t i = 0; i < STREAM_QUEUE_MAX && byte >= 0; i++) {
        byte = hear(listener, 0);
        if (byte == CAN && listener->stream->cans >= 2)
            return REPLY_CANCEL;
    }
    return byte == INPUT_END ? REPLY_LINE_ENDED : REPLY_NONE;
}

static enum reply as_prompt(const struct listener *listener, int byte)
{
    if (byte == PROMPT_STREAM && listener->stream->settings->batch)
        return REPLY_G;
    return byte == NAK ? REPLY_NAK : byte == PROMPT_CRC ? REPLY_C : REPLY_NONE;
}

/* CP/M's XM says "CK". ST's secure bootloader rubs its C out with a dot. */
static bool trails_c(int byte, int before)
{
    return (byte == PROMPT_1K && before == PROMPT_CRC) || byte == BACKSPACE ||
           (before == BACKSPACE && (byte == '.' || byte == ' '));
}

/* Whether a first prompt may be only the end of a word, or of junk. */
static bool may_be_chance(const struct listener *listener, int prompt,
                          int before)
{
    const int letter = before | 0x20;
    const bool in_word =
        (before >= '0' && before <= '9') || (letter >= 'a' && letter <= 'z');
    const bool ends_word = prompt != NAK && in_word && before != PROMPT_1K &&
                           as_prompt(listener, before) == REPLY_NONE;
    const bool ends_junk = listener->junk > JUNK_TOLERATED && !is_text(before);

    return !listener->stream->peer_seen && (ends_word || ends_junk);
}

static bool is_cancelled(const struct stream *stream, int byte)
{
    return stream->peer_seen ? stream->cans >= 2
                             : byte == ETX && stream->settings->keyboard;
}

enum reply listen_for_prompt(struct listener *listener, micros deadline,
                             micros quiet)
{
    struct stream *stream = listener->stream;
    enum reply pending = REPLY_NONE; /* it stands if nothing comes by `until` */
    micros until = deadline;
    int before = NOTHING;

    while (stream->heard_at < deadline) {
        const micros before_at = stream->heard_at;
        const int byte = hear(listener, until);
        micros wait = quiet;

        if (byte < 0)
            return byte == INPUT_TIMEOUT || pending == REPLY_CANCEL
                       ? pending
                       : REPLY_LINE_ENDED;
        if (is_cancelled(stream, byte))
            return REPLY_CANCEL;
        before = stream->heard_at - before_at > WORD_GAP ? NOTHING : before;
        if (stream->cans >= 2) {
            /* A prompt after it would show that it is stale. */
            pending = REPLY_CANCEL;
        } else if (as_prompt(listener, byte) != REPLY_NONE &&
                   !stream_heard_echo(stream)) {
            pending = as_prompt(listener, byte);
            wait =
                may_be_chance(listener, byte, before) ? WORD_END_QUIET : quiet;
        } else if (pending == REPLY_C && trails_c(byte, before)) {
            wait = later(quiet, until - before_at);
        } else if (pending != REPLY_CANCEL) {
            pending = REPLY_NONE;
        }
        before = byte;
        until = pending == REPLY_NONE ? deadline : stream->heard_at + wait;
    }
    return REPLY_NONE;
}

/* What a byte means if quiet follows it. `before` is NOTHING after quiet. */
static enum reply meaning(int byte, int before, enum reply so_far)
{
    if (byte == ACK || byte == NAK)
        return byte == ACK ? REPLY_ACK : REPLY_NAK;
    if (byte == PROMPT_CRC && (before < ' ' || before > '~'))
        return REPLY_C;
    return so_far == REPLY_C && (byte == PROMPT_CRC || trails_c(byte, before))
               ? REPLY_C
               : REPLY_NONE;
}

enum reply listen_through_text(struct listener *listener, micros deadline,
                               micros limit)
{
    const struct stream *stream = listener->stream;
    enum reply pending = REPLY_NONE; /* it stands if nothing comes by `until` */
    micros until = deadline;
    int before = NOTHING;
    bool printing = false;

    do {
        const micros before_at = stream->heard_at;
        const int byte = hear(listener, until);

        if (byte < 0)
            return byte == INPUT_TIMEOUT ? pending : REPLY_LINE_ENDED;
        if (stream->cans >= 2)
            return REPLY_CANCEL;
        if (stream->heard_at - before_at >= stream_quiet(stream))
            before = NOTHING;
        pending = meaning(byte, before, pending);
        if ((byte == ACK || byte == NAK) && listener->junk <= JUNK_TOLERATED)
            return pending;
        if (pending == REPLY_NONE && listener->junk == 0) {
            deadline = later(
                deadline,
                earlier(stream->heard_at + stream->settings->timeout, limit));
            printing = true;
        }
        const micros quiet = pending == REPLY_C && printing
                                 ? PRINTING_QUIET
                                 : stream_quiet(stream);

        before = byte;
        until = pending == REPLY_NONE ? deadline : stream->heard_at + quiet;
    } while (stream->heard_at < deadline);
    return REPLY_NONE;
}

enum reply listen_for_reply(struct listener *listener, micros deadline)
{
    return listen_through_text(listener, deadline, deadline);
}
