/*
 * Which block does a reply mean? An ACK does not say, and a sender that counts
 * one too many will take the last block's NAK for that of its EOT. So the
 * sender times the replies, and counts the copies that may have earned one of
 * their own.
 */
#ifndef CORE_LEDGER_H
#define CORE_LEDGER_H

#include "core/listen.h"

struct ledger {
    uint64_t acks, resends;
    unsigned surplus; /* replies that extra copies may still bring */
    unsigned watch;   /* blocks whose ACK is still to be doubted for that */
    micros patience;  /* how long the block with the copies took */

    micros first_sent_at; /* the block in hand */
    micros since;         /* the last reply, or the last timeout */
    micros pace;          /* from `since` to an ACK: a peak that fades */
    micros least_lag;     /* from the end of a block to its ACK */
    bool outruns_baud;    /* a pty or USB link, whose rate is only nominal */
};

/* `length` is that of the block just sent, and `tries` counts its copies. */
bool ledger_too_early(const struct ledger *ledger,
                      const struct channel *channel, enum reply reply,
                      size_t length, unsigned tries);
/* When the true reply to that block should have come at the latest. */
micros ledger_due(const struct ledger *ledger, const struct channel *channel);

void ledger_note_ack(struct ledger *ledger, const struct channel *channel);
/*
 * Returns whether the copy may earn a surplus reply. `first_block` is for one
 * that is asked for with a prompt.
 */
bool ledger_note_resend(struct ledger *ledger, const struct channel *channel,
                        enum reply reply, bool first_block);

/* How long to listen for a surplus reply: after an ACK, or before EOT. */
micros ledger_patience(const struct ledger *ledger,
                       const struct channel *channel, bool at_end);

#endif
