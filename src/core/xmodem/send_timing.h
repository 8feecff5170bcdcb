/*
 * When can the reply to a block come? An ACK does not say which block it means,
 * so the sender times the ACKs to tell a stale reply from a true one. A "lag"
 * is the time from the end of a block to its ACK. Where the line's rate is not
 * known, it includes the block's own time on the wire.
 */
#ifndef XMODEM_SEND_TIMING_H
#define XMODEM_SEND_TIMING_H

#include "core/stream.h"

struct timing {
    const struct stream *stream;
    bool resent_unasked; /* any block at all */
    uint64_t timely_acks;
    unsigned acks_beating_wire; /* in a row */
    bool baud_is_nominal;       /* as on a pty or a USB device */

    size_t length, length_acked; /* of the block sent last, and ACKed last */
    micros last_lag, previous_lag;
    micros last_ack_at;
    micros between_acks; /* the last two */
};

/* All of these are about the block sent last. */
void timing_note_block(struct timing *timing, size_t length);
void timing_note_timeout(struct timing *timing);
/* Returns whether the ACK came impossibly early for this line. */
bool timing_note_ack(struct timing *timing, micros heard_at);
/* Whether a reply came before the block can have arrived. */
bool timing_beats_wire(const struct timing *timing, micros heard_at);
/* How much later than this receiver's ACKs a reply came. 0 if not known. */
micros timing_delay(const struct timing *timing, micros heard_at);
/* Until when to listen for its true reply, after an early one. */
micros timing_due_after_early_reply(const struct timing *timing,
                                    bool after_ack);
/* Until when a byte may come that was sent right behind the last ACK. */
micros timing_due_for_trailing_byte(const struct timing *timing);
/* Until when to listen for the reply to its other copy. */
micros timing_due_for_other_copy(const struct timing *timing);
/* The same for its true reply, if the ACK heard was for the block before. */
micros timing_due_if_one_behind(const struct timing *timing);

#endif
