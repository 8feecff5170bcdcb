/*
 * When can the reply to a block come? An ACK does not say which block it means,
 * so the sender times the ACKs to tell a stale reply from a true one.
 */
#ifndef XMODEM_SEND_TIMING_H
#define XMODEM_SEND_TIMING_H

#include "core/channel.h"

/* A lag is the time from the end of a block to its ACK. */
struct timing {
    bool resent; /* any block at all */
    uint64_t timely_acks;
    unsigned early_acks;  /* in a row */
    bool baud_is_nominal; /* as on a pty or a USB device */

    /* Since the length of the blocks last changed. */
    size_t length;
    uint64_t samples;
    micros least_lag;

    micros last_lag, previous_lag;
    micros last_ack_at;
    micros between_acks; /* the last two */
};

/* Each of these is about the block sent last, and the reply heard last. */
void timing_note_block(struct timing *timing, size_t length, bool is_resend);
/* Returns whether the ACK came impossibly early for this line. */
bool timing_note_ack(struct timing *timing, const struct channel *channel,
                     micros heard_at);
bool timing_is_early(const struct timing *timing, const struct channel *channel,
                     micros heard_at);
/* How long to listen for the true reply, after an early one. */
micros timing_true_reply_due(const struct timing *timing,
                             const struct channel *channel, bool after_ack);
/* How long to listen for one more reply from a receiver that takes `lag`. */
micros timing_extra_reply_due(const struct timing *timing,
                              const struct channel *channel, micros lag);

#endif
