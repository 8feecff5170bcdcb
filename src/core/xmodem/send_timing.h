/*
 * These functions time the receiver's replies, so that the sender can
 * distinguish a stale ACK from a true one.
 *
 * An ACK does not say which block it acknowledges. If a block is sent twice and
 * the receiver acknowledges both copies, the second ACK is stale: it seems to
 * acknowledge the next block. Here is what would happen to a sender that
 * believed every ACK, at 115200 baud, where a 1K block takes 89 ms:
 *
 *    0.000 s  Block 7 is sent. The receiver starts to erase its flash.
 *   15.000 s  The sender times out, and sends block 7 again.
 *   16.000 s  The ACK of the first copy arrives, so block 8 is sent.
 *   16.010 s  The ACK of the second copy arrives. This ACK is stale.
 *   16.089 s  The last byte of block 8 leaves the wire.
 *   16.095 s  The true reply to block 8 arrives, and may be a NAK.
 *
 * That sender would be one reply out of step from then on, and could report
 * success although the receiver had refused the last block.
 *
 * Timing exposes the stale ACK. It came 10 ms into a block that takes 89 ms, so
 * it cannot be the reply to that block. Such a reply is called early, and any
 * other is timely. After an early reply, the sender listens until the true
 * reply should have come, going by this receiver's recent ACKs. A later reply
 * replaces the early one, which stands only if nothing follows. That test needs
 * the line's rate, so the sender also takes two precautions that do not. After
 * a block that was sent twice, it waits briefly for the second reply before it
 * sends the next block. If a second reply is still missing at the end of the
 * file, it listens once more before it sends EOT.
 *
 * A "lag" is the time from the end of a block to its ACK. Where the line's rate
 * is not known, the lag includes the block's own time on the wire.
 */
#ifndef XMODEM_SEND_TIMING_H
#define XMODEM_SEND_TIMING_H

#include "core/stream.h"

struct timing {
    const struct stream *stream;
    /* Some block has been resent after a timeout, without a request. */
    bool resent_on_timeout;
    uint64_t timely_acks;
    unsigned early_acks_in_row;
    /*
     * The line is faster than its baud rate says, as a pty or a USB device is.
     * Two early ACKs in a row show this, and no reply is early after that.
     */
    bool baud_is_nominal;

    /* These are the lengths of the last block sent and the last one ACKed. */
    size_t length, length_acked;
    micros last_lag, previous_lag;
    micros last_ack_at;
    /* The last two ACKs came this far apart. */
    micros between_acks;
};

/* In the functions below, "the block" is the block that was sent last. */

void timing_note_block(struct timing *timing, size_t length);
void timing_note_timeout(struct timing *timing);
/*
 * Records an ACK. Returns whether the ACK was early on a line whose rate can be
 * trusted, because other ACKs have been timely.
 */
bool timing_note_ack(struct timing *timing, micros heard_at);
/* Returns whether a reply came before the block could have left the wire. */
bool timing_is_early(const struct timing *timing, micros heard_at);
/*
 * Returns how much later a reply came than this receiver's ACKs usually do, or
 * 0 if that is not known.
 */
micros timing_delay(const struct timing *timing, micros heard_at);
/* Returns the deadline for the block's true reply, after an early reply. */
micros timing_deadline_after_early_reply(const struct timing *timing,
                                         bool after_ack);
/* Returns the deadline for a byte that was sent right behind the last ACK. */
micros timing_deadline_for_trailing_byte(const struct timing *timing);
/* Returns the deadline for the reply to the block's other copy. */
micros timing_deadline_for_other_copy(const struct timing *timing);
/*
 * Returns the deadline for the block's true reply, supposing that the last ACK
 * really belonged to the block before.
 */
micros timing_deadline_if_one_behind(const struct timing *timing);

#endif
