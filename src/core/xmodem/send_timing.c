#include "core/xmodem/send_timing.h"

/* A shorter lag is jitter, and says little of when a reply can come. */
#define LAG_MIN (50 * MILLISECOND)
#define LAG_MAX SECOND
/* Under the second after which busybox rx forgets the block that it holds. */
#define WAIT_PER_TIMELY_ACK (600 * MILLISECOND)

enum {
    /* The first ACKs are often slow, while flash is erased. */
    SAMPLES_MIN = 3,
    EARLY_ACKS_FOR_NOMINAL = 2
};

static micros left_wire_at(const struct timing *timing)
{
    return timing->baud_is_nominal ? timing->stream->sent_at
                                   : timing->stream->drained_at;
}

/* A UART may run a few percent fast. */
static micros least_wire_time(const struct timing *timing)
{
    const uint32_t baud =
        timing->baud_is_nominal ? 0 : timing->stream->link->baud;

    return wire_time(baud, timing->length) * 15 / 16;
}

/* The part of the least lag that is surely the line's. */
static micros sure_lag(const struct timing *timing)
{
    if (timing->samples >= SAMPLES_MIN && timing->least_lag >= LAG_MIN)
        return timing->least_lag * 3 / 4;
    /* A wrong guess costs a short wait, which a clean line is spared. */
    return timing->resent ? earlier(timing->least_lag, LAG_MIN) / 4 : 0;
}

void timing_note_block(struct timing *timing, size_t length, bool is_resend)
{
    timing->is_resend = is_resend;
    timing->resent |= is_resend;
    if (length != timing->length)
        timing->samples = 0;
    timing->length = length;
}

bool timing_beats_wire(const struct timing *timing, micros heard_at)
{
    return heard_at - timing->stream->sent_at < least_wire_time(timing);
}

bool timing_is_early(const struct timing *timing, micros heard_at)
{
    return heard_at - timing->stream->sent_at <
           least_wire_time(timing) + sure_lag(timing);
}

/*
 * After resends an ACK may be stale, and must not make all others look timely.
 * So one ACK only halves the least lag, and a very short one can grow back.
 */
static micros next_least_lag(const struct timing *timing, micros lag)
{
    const micros least = timing->least_lag;

    if (!timing->resent)
        return earlier(least, lag);
    if (lag < least)
        return later(lag, earlier(least / 2, LAG_MAX));
    return later(least, earlier(lag, earlier(2 * least, LAG_MIN / 2)));
}

bool timing_note_ack(struct timing *timing, micros heard_at)
{
    const bool early = timing_is_early(timing, heard_at);
    const bool beat_wire = timing_beats_wire(timing, heard_at);

    timing->timely_acks += early ? 0 : 1;
    timing->acks_beating_wire = beat_wire ? timing->acks_beating_wire + 1 : 0;
    timing->baud_is_nominal |=
        timing->acks_beating_wire == EARLY_ACKS_FOR_NOMINAL;

    const micros lag = later(heard_at - left_wire_at(timing), 0);

    /* The ACK of a resent block may be for either copy. */
    if (!timing->is_resend)
        timing->least_lag =
            timing->samples++ == 0 ? lag : next_least_lag(timing, lag);
    timing->previous_lag = timing->last_lag;
    timing->last_lag = lag;
    timing->between_acks = heard_at - timing->last_ack_at;
    timing->last_ack_at = heard_at;
    return early && timing->timely_acks > 0 &&
           timing->acks_beating_wire < EARLY_ACKS_FOR_NOMINAL;
}

/*
 * If an early ACK is true, the receiver is waiting. So that wait is allowed to
 * grow only as timely ACKs show that the line keeps to its rate.
 */
micros timing_due_after_early_reply(const struct timing *timing, bool after_ack)
{
    const micros due = left_wire_at(timing) +
                       earlier(timing->least_lag * 3 / 2, LAG_MAX) +
                       2 * stream_quiet(timing->stream);
    const micros limit = timing->stream->sent_at +
                         (micros)timing->timely_acks * WAIT_PER_TIMELY_ACK;

    return after_ack ? earlier(due, limit) : due;
}

/* Twice the lag is enough for a slow receiver, and never tires a quick one. */
static micros twice(const struct timing *timing, micros lag)
{
    return 2 * earlier(lag, timing->stream->settings->timeout) +
           stream_quiet(timing->stream);
}

static micros due_after(const struct timing *timing, micros lag)
{
    /* The rate may be nominal, though two ACKs have yet to show it. */
    const micros left_at = earlier(left_wire_at(timing),
                                   timing->last_ack_at + WAIT_PER_TIMELY_ACK);

    return left_at + twice(timing, lag);
}

micros timing_due_for_other_copy(const struct timing *timing)
{
    /*
     * If the receiver asked for the copy, one slow answer was probably a stall.
     */
    const bool one_counts = timing->resent_unasked || timing->previous_lag == 0;

    return due_after(
        timing, one_counts ? timing->last_lag
                           : earlier(timing->last_lag, timing->previous_lag));
}

/*
 * A receiver that sat out our timeout may be slow, and working one block
 * behind. Its lags then seem short, and only the time between its ACKs shows
 * its pace.
 */
micros timing_due_if_one_behind(const struct timing *timing)
{
    if (!timing->resent_unasked)
        return due_after(timing, later(timing->last_lag, timing->previous_lag));
    return timing->last_ack_at + twice(timing, timing->between_acks);
}
