#include "core/xmodem/send_timing.h"

#define LAG_MAX SECOND
/*
 * busybox rx forgets the block that it holds 1 s after its ACK. These leave it
 * time for our next block, and the shorter one for a long round trip too.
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

/* One slow ACK is an erase or a stall. */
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
    timing->resent_unasked = true;
}

bool timing_beats_wire(const struct timing *timing, micros heard_at)
{
    const uint32_t baud =
        timing->baud_is_nominal ? 0 : timing->stream->link->baud;

    /* A sixteenth is allowed for, as a UART may run a few percent fast. */
    return heard_at - timing->stream->sent_at <
           wire_time(baud, timing->length) * 15 / 16;
}

bool timing_note_ack(struct timing *timing, micros heard_at)
{
    const bool early = timing_beats_wire(timing, heard_at);

    timing->timely_acks += early ? 0 : 1;
    timing->acks_beating_wire = early ? timing->acks_beating_wire + 1 : 0;
    timing->baud_is_nominal |=
        timing->acks_beating_wire == EARLY_ACKS_FOR_NOMINAL;

    const micros lag = later(heard_at - left_wire_at(timing), 0);

    /* The lag of a block of another length is no guide. */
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
 * If an early ACK is true, the receiver is waiting. So that wait is allowed to
 * grow only as timely ACKs show that the line keeps to its rate.
 */
micros timing_due_after_early_reply(const struct timing *timing, bool after_ack)
{
    /* Half as much again, for a reply that is slower than usual. */
    const micros lag = earlier(usual_lag(timing) * 3 / 2, LAG_MAX);
    const micros due =
        left_wire_at(timing) + lag + 2 * stream_quiet(timing->stream);
    const micros limit = timing->stream->sent_at +
                         (micros)timing->timely_acks * WAIT_PER_TIMELY_ACK;

    return after_ack ? earlier(due, limit) : due;
}

/*
 * At an unknown rate, the whole lag may have been the block's time on a slow
 * wire. An answer to our next block could then come after two bytes' time.
 */
micros timing_due_for_trailing_byte(const struct timing *timing)
{
    const uint32_t baud = timing->stream->link->baud;

    return timing->last_ack_at +
           (baud > 0 ? ADAPTER_DELAY + wire_time(baud, 1)
                     : timing->last_lag * 3 / 2 / (micros)timing->length_acked);
}

/* Twice the lag is enough for a slow receiver, and never tires a quick one. */
static micros twice(const struct timing *timing, micros lag)
{
    return 2 * earlier(lag, timing->stream->settings->timeout) +
           stream_quiet(timing->stream);
}

/* Only a receiver that has sat out our timeout is known to be patient. */
micros timing_due_for_other_copy(const struct timing *timing)
{
    const micros due = left_wire_at(timing) + twice(timing, timing->last_lag);

    return timing->resent_unasked
               ? due
               : earlier(due, timing->last_ack_at + WAIT_FOR_SECOND_REPLY);
}

/*
 * Such a receiver may be slow, and working one block behind. Its lags then seem
 * short, and only the time between its ACKs shows its pace.
 */
micros timing_due_if_one_behind(const struct timing *timing)
{
    return timing->resent_unasked
               ? timing->last_ack_at + twice(timing, timing->between_acks)
               : timing_due_for_other_copy(timing);
}
