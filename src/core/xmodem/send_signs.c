/*
 * Some receivers lose data and still acknowledge it. These are the signs that
 * they give. None is acted on until EOT has had its answer.
 */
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
    sender->signs = (struct signs){0};
    listen_reset_counts(&sender->listener);
}

void signs_note_copy(struct signs *signs)
{
    signs->copies++;
}

void signs_note_reply(struct sender *sender, micros heard_at)
{
    struct signs *signs = &sender->signs;
    const struct listener *listener = &sender->listener;
    const micros sent_at = sender->stream->sent_at;
    const micros gap =
        heard_at -
        (sender->got_first_ack ? sender->timing.last_ack_at : sent_at);

    signs->nak_in_mid_block |=
        listener->nak_at > sent_at &&
        timing_beats_wire(&sender->timing, listener->nak_at);
    if (sender->reply != REPLY_ACK)
        return;
    signs->repeats_possible += (uint64_t)(gap / REPEAT_MIN);
    signs->last_may_repeat = gap >= REPEAT_MIN;
    /* The ACK that it repeats may have been heard, garbled or lost. */
    signs->ack_timed_like_repeat |=
        is_repeat_interval(listener->silence_before_ack) ||
        is_repeat_interval(timing_delay(&sender->timing, heard_at));
    signs->garbled_ack_repeated |=
        listener->ack_followed_garbled_ack &&
        is_repeat_interval(listener->silence_before_ack) &&
        !sender->stream->settings->batch;
}

/* After a stall the repeats come in a burst, so only their number shows. */
void signs_count_acks(struct sender *sender)
{
    struct stream *stream = sender->stream;
    struct signs *signs = &sender->signs;
    uint64_t acks = sender->listener.acks;

    if (stream->settings->batch)
        return;
    if (signs->last_may_repeat &&
        stream_peek(stream, stream->heard_at + stream_quiet(stream)) == ACK)
        acks++;
    signs->spare_acks =
        acks > signs->copies && acks - signs->copies <= signs->repeats_possible;
}

/*
 * In YMODEM, Tera Term says NAK once for each file: at the first 0x04 outside a
 * block. It closes the file there, and acknowledges the rest without storing
 * it.
 */
static bool nak_was_for_eot(const struct sender *sender)
{
    return sender->stream->settings->batch && !sender->nak_is_prompt &&
           sender->listener.naks == 1 && sender->signs.nak_in_mid_block &&
           !sender->timing.baud_is_nominal;
}

/*
 * Without its first byte, block 4 starts with EOT. busybox rx acknowledges that
 * at once, and Menie's xmodem.c once the line has been quiet for 1.5 s.
 */
static bool last_ack_was_mistimed(const struct sender *sender)
{
    const struct timing *timing = &sender->timing;

    return (uint8_t)sender->block.number == EOT &&
           (timing->last_lag > timing->previous_lag + SECOND ||
            timing->last_lag < timing->previous_lag / 2);
}

enum result signs_judge(struct sender *sender, bool confirmed, bool one_eot)
{
    if (!confirmed && sender->signs.ack_after_naks)
        return RESULT_ACK_AFTER_NAKS;
    if (!confirmed && sender->ack_was_early)
        return RESULT_ENDED_EARLY;
    if (confirmed && one_eot && nak_was_for_eot(sender))
        return RESULT_ENDED_EARLY;
    const bool is_doubtful = sender->signs.spare_acks ||
                             (sender->signs.ack_timed_like_repeat &&
                              !sender->stream->settings->batch) ||
                             (!confirmed && last_ack_was_mistimed(sender));

    /* With --etb, a file is judged twice. */
    if (is_doubtful && !sender->signs.has_warned)
        stream_notify(sender->stream,
                      (struct event){.kind = EVENT_SUSPICIOUS_ACKS});
    sender->signs.has_warned |= is_doubtful;
    if (sender->signs.spare_acks)
        return RESULT_SPARE_ACKS;
    if (sender->signs.garbled_ack_repeated)
        return RESULT_ACK_REPEATED;
    return confirmed ? RESULT_OK : RESULT_UNCONFIRMED;
}
