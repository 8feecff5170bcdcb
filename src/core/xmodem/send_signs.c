#include "core/xmodem/send_signs.h"

#include "core/xmodem/send.h"

/* After a silent second, busybox rx forgets its block and repeats its ACK. */
#define REPEAT_MIN (980 * MILLISECOND)
#define REPEAT_MAX (1040 * MILLISECOND)

static bool is_repeat_interval(micros span)
{
    return span > REPEAT_MIN && span < REPEAT_MAX;
}

void signs_reset(struct sender *sender)
{
    sender->tally = (struct tally){0};
    sender->listener.acks = sender->listener.naks = 0;
}

void signs_note_reply(struct sender *sender, micros heard_at)
{
    struct tally *tally = &sender->tally;
    const micros sent_at = sender->stream->sent_at;
    const micros nak_at = sender->listener.nak_at;
    const micros gap =
        heard_at -
        (sender->got_first_ack ? sender->timing.last_ack_at : sent_at);

    tally->nak_in_mid_block |=
        nak_at > sent_at && timing_beats_wire(&sender->timing, nak_at);
    if (sender->reply != REPLY_ACK)
        return;
    tally->repeats_possible += (uint64_t)(gap / REPEAT_MIN);
    tally->last_may_repeat = gap >= REPEAT_MIN;
    tally->ack_timed_like_repeat |=
        is_repeat_interval(gap) && sender->block.tries == 1;
}

bool signs_garbled_ack_repeated(const struct sender *sender,
                                uint64_t bytes_heard)
{
    const struct stream *stream = sender->stream;
    const micros garbled_at = sender->listener.garbled_at;

    return bytes_heard == 2 && garbled_at > stream->sent_at &&
           is_repeat_interval(stream->heard_at - garbled_at);
}

/* After a stall the repeats come in a burst, so only their number shows. */
bool signs_late_ack_repeated(const struct sender *sender)
{
    struct stream *stream = sender->stream;
    const struct tally *tally = &sender->tally;
    uint64_t acks = sender->listener.acks;

    if (stream->settings->batch)
        return false;
    if (tally->last_may_repeat &&
        stream_peek(stream, stream->heard_at + stream_quiet(stream)) == ACK)
        acks++;
    return acks > tally->copies &&
           acks - tally->copies <= tally->repeats_possible;
}

bool signs_last_ack_repeats(const struct sender *sender, bool one_eot)
{
    struct stream *stream = sender->stream;
    const micros until = stream->heard_at + REPEAT_MAX;

    if (!stream->settings->line_is_ours)
        return false;
    /* A repeat that passed for a block's ACK leaves one over at the end. */
    if (sender->tally.ack_timed_like_repeat && one_eot &&
        !stream->settings->batch)
        return stream_peek(stream, until) == ACK;
    /* If EOT is lost, busybox rx ACKs after 1 s, as lrzsz does, but again. */
    return is_repeat_interval(stream->heard_at - sender->timing.last_ack_at) &&
           stream_peek(stream, until) == ACK &&
           is_repeat_interval(stream_now(stream) - stream->heard_at);
}

/*
 * In YMODEM, Tera Term says NAK once for each file: at the first 0x04 outside a
 * block. It closes the file there, and acknowledges the rest without storing
 * it.
 */
bool signs_nak_was_for_eot(const struct sender *sender)
{
    return sender->stream->settings->batch && !sender->nak_is_prompt &&
           sender->listener.naks == 1 && sender->tally.nak_in_mid_block &&
           !sender->timing.baud_is_nominal;
}

/*
 * Without its first byte, block 4 starts with EOT. busybox rx acknowledges that
 * at once, and Menie's xmodem.c once the line has been quiet for 1.5 s.
 */
bool signs_ack_was_for_eot(const struct sender *sender)
{
    return sender->ack_was_early ||
           ((uint8_t)sender->block.number == EOT &&
            sender->timing.last_lag > sender->timing.previous_lag + SECOND);
}
