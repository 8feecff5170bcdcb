/*
 * Some receivers lose data and still acknowledge it. This file collects the
 * signs of such a loss. The signs here affect the result only after EOT has
 * been answered or has timed out.
 */
#include "core/xmodem/send.h"

/*
 * After a second of silence, busybox rx forgets the block that it holds and
 * repeats its ACK. An interval between these limits suggests such a repeat.
 */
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
        timing_is_early(&sender->timing, listener->nak_at);
    if (sender->reply != REPLY_ACK)
        return;
    signs->repeats_possible += (uint64_t)(gap / REPEAT_MIN);
    signs->last_may_repeat = gap >= REPEAT_MIN;
    /*
     * The original ACK may have arrived intact, arrived garbled, or been lost.
     * So the second is measured both from the previous byte and from the time
     * when the ACK was expected.
     */
    signs->ack_timed_like_repeat |=
        is_repeat_interval(listener->silence_before_ack) ||
        is_repeat_interval(timing_delay(&sender->timing, heard_at));
    signs->garbled_ack_repeated |=
        listener->ack_followed_garbled_ack &&
        is_repeat_interval(listener->silence_before_ack) &&
        !sender->stream->settings->batch;
}

/*
 * After a stall the repeated ACKs arrive in a burst, so their timing shows
 * nothing and only their number reveals them.
 */
void signs_count_acks(struct sender *sender)
{
    struct stream *stream = sender->stream;
    struct signs *signs = &sender->signs;
    uint64_t acks = sender->listener.acks;

    if (stream->settings->batch)
        return;
    if (signs->last_may_repeat &&
        stream_peek(stream, stream->heard_at + stream_quiet_time(stream)) ==
            ACK)
        acks++;
    signs->spare_acks =
        acks > signs->copies && acks - signs->copies <= signs->repeats_possible;
}

/*
 * In YMODEM, Tera Term sends one NAK for each file, at the first 0x04 (EOT)
 * that it reads outside a block. It closes the file there, and acknowledges the
 * remaining blocks without storing them. Returns whether the file's only NAK
 * came in the middle of a block, which suggests that this has happened.
 */
static bool nak_was_for_eot(const struct sender *sender)
{
    return sender->stream->settings->batch && !sender->nak_is_prompt &&
           sender->listener.naks == 1 && sender->signs.nak_in_mid_block &&
           !sender->timing.baud_is_nominal;
}

/*
 * Returns whether the receiver may have taken the last block for EOT. Block 4
 * starts with EOT if its first byte is lost. busybox rx acknowledges that EOT
 * at once, and Menie's xmodem.c does so after 1.5 s of silence, so the ACK is
 * much earlier or later than usual.
 */
static bool last_ack_was_mistimed(const struct sender *sender)
{
    const struct timing *timing = &sender->timing;

    return (uint8_t)sender->block.number == EOT &&
           (timing->last_lag > timing->previous_lag + SECOND ||
            timing->last_lag < timing->previous_lag / 2);
}

enum result signs_judge(struct sender *sender, bool confirmed,
                        bool first_eot_acked)
{
    if (!confirmed && sender->signs.ack_after_naks)
        return RESULT_ACK_AFTER_NAKS;
    if (!confirmed && sender->ack_was_early)
        return RESULT_ENDED_EARLY;
    if (confirmed && first_eot_acked && nak_was_for_eot(sender))
        return RESULT_ENDED_EARLY;
    const bool is_doubtful = sender->signs.spare_acks ||
                             (sender->signs.ack_timed_like_repeat &&
                              !sender->stream->settings->batch) ||
                             (!confirmed && last_ack_was_mistimed(sender));

    /* With --etb a file is judged twice, but the warning is given only once. */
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
