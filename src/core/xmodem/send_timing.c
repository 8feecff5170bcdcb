/*
 * This file measures how quickly the receiver replies, and derives the sender's
 * deadlines from that. send_timing.h explains why they are needed.
 */
#include "core/xmodem/send_timing.h"

#define LAG_MAX SECOND
/*
 * busybox rx forgets the block that it holds if nothing arrives within 1 s of
 * its ACK. Both of these waits leave time for our next block to reach it, and
 * the shorter wait allows for a long round trip too.
 */
#define WAIT_PER_TIMELY_ACK (600 * MILLISECOND)
#define WAIT_FOR_SECOND_REPLY (250 * MILLISECOND)
/* A USB adapter may hold a byte for 16 ms. */
#define ADAPTER_DELAY (20 * MILLISECOND)

enum {
    EARLY_ACKS_FOR_NOMINAL = 2
};

static micros left_wire_at(const struct timing *timing)
{
    return timing->baud_is_nominal ? timing->stream->sent_at
                                   : timing->stream->drained_at;
}

/*
 * Returns the shorter of the last two lags, because a single slow ACK is
 * probably due to a flash erase or a stall.
 */
static micros usual_lag(const struct timing *timing)
{
    return earlier(timing->last_lag, timing->previous_lag);
}

void timing_note_block(struct timing *timing, size_t length)
{
    timing->length = length;
}

void timing_note_timeout(struct timing *timing)
{
    timing->resent_on_timeout = true;
}

bool timing_is_early(const struct timing *timing, micros heard_at)
{
    const uint32_t baud =
        timing->baud_is_nominal ? 0 : timing->stream->link->baud;

    /*
     * The margin of a sixteenth allows for a UART that runs a few percent fast.
     */
    return heard_at - timing->stream->sent_at <
           wire_time(baud, timing->length) * 15 / 16;
}

bool timing_note_ack(struct timing *timing, micros heard_at)
{
    const bool early = timing_is_early(timing, heard_at);

    timing->timely_acks += early ? 0 : 1;
    timing->early_acks_in_row = early ? timing->early_acks_in_row + 1 : 0;
    timing->baud_is_nominal |=
        timing->early_acks_in_row == EARLY_ACKS_FOR_NOMINAL;

    const micros lag = later(heard_at - left_wire_at(timing), 0);

    /* The previous lag is discarded if its block had a different length. */
    timing->previous_lag =
        timing->length == timing->length_acked ? timing->last_lag : lag;
    timing->last_lag = lag;
    timing->length_acked = timing->length;
    timing->between_acks = heard_at - timing->last_ack_at;
    timing->last_ack_at = heard_at;
    return early && timing->timely_acks > 0 && !timing->baud_is_nominal;
}

micros timing_delay(const struct timing *timing, micros heard_at)
{
    if (timing->stream->link->baud == 0 &&
        timing->length > timing->length_acked)
        return 0;
    return heard_at - left_wire_at(timing) - usual_lag(timing);
}

/*
 * If an early ACK is true after all, the receiver is kept waiting while we
 * listen. So the wait after an ACK grows only as timely ACKs show that the line
 * really runs at its stated rate.
 */
micros timing_deadline_after_early_reply(const struct timing *timing,
                                         bool after_ack)
{
    /* The lag is increased by half, to allow for an unusually slow reply. */
    const micros lag = earlier(usual_lag(timing) * 3 / 2, LAG_MAX);
    const micros due =
        left_wire_at(timing) + lag + 2 * stream_quiet_time(timing->stream);
    const micros limit = timing->stream->sent_at +
                         (micros)timing->timely_acks * WAIT_PER_TIMELY_ACK;

    return after_ack ? earlier(due, limit) : due;
}

/*
 * At an unknown rate, the whole lag may have been the block's time on a slow
 * wire. A reply to our next block could then come after the time of two bytes,
 * so the wait lasts only for the time of one and a half.
 */
micros timing_deadline_for_trailing_byte(const struct timing *timing)
{
    const uint32_t baud = timing->stream->link->baud;

    return timing->last_ack_at +
           (baud > 0 ? ADAPTER_DELAY + wire_time(baud, 1)
                     : timing->last_lag * 3 / 2 / (micros)timing->length_acked);
}

/*
 * Twice the lag is long enough for a slow receiver, and never so long that a
 * quick receiver times out.
 */
static micros twice_with_margin(const struct timing *timing, micros lag)
{
    return 2 * earlier(lag, timing->stream->settings->timeout) +
           stream_quiet_time(timing->stream);
}

/*
 * The wait is kept short unless the receiver has stayed silent through one of
 * our timeouts, since only then is it known to tolerate a long pause.
 */
micros timing_deadline_for_other_copy(const struct timing *timing)
{
    const micros due =
        left_wire_at(timing) + twice_with_margin(timing, timing->last_lag);

    return timing->resent_on_timeout
               ? due
               : earlier(due, timing->last_ack_at + WAIT_FOR_SECOND_REPLY);
}

/*
 * A receiver that has made us time out may be slow, and working one block
 * behind. Its lags then seem short, and only the time between its ACKs shows
 * its real speed.
 */
micros timing_deadline_if_one_behind(const struct timing *timing)
{
    return timing->resent_on_timeout
               ? timing->last_ack_at +
                     twice_with_margin(timing, timing->between_acks)
               : timing_deadline_for_other_copy(timing);
}
