/*
 * Some receivers lose data and still acknowledge it. These are the signs that
 * they give.
 */
#ifndef XMODEM_SEND_SIGNS_H
#define XMODEM_SEND_SIGNS_H

#include <stdbool.h>

#include "core/link.h"

struct sender;

/* What has been seen of one file's data. */
struct tally {
    uint64_t copies; /* of blocks that were sent, resends included */
    /* busybox rx can repeat an ACK once for each second between two ACKs. */
    uint64_t repeats_possible;
    bool last_may_repeat;       /* the last ACK took a second or more */
    bool ack_timed_like_repeat; /* some ACK took exactly a second */
    bool nak_in_mid_block;
};

/* Before a file's first block. */
void signs_reset(struct sender *sender);
/* Once the reply to a block is settled, and before its timing is noted. */
void signs_note_reply(struct sender *sender, micros heard_at);

/* These three show that busybox rx has dropped a block. */
/* Call at an ACK. `bytes_heard` counts the wait's bytes, that ACK included. */
bool signs_garbled_ack_repeated(const struct sender *sender,
                                uint64_t bytes_heard);
/* Call before EOT. It may wait briefly. */
bool signs_late_ack_repeated(const struct sender *sender);
/* Call at the ACK of EOT. It may wait a second. */
bool signs_last_ack_repeats(const struct sender *sender, bool one_eot);

/* These two show that the receiver has taken damage for EOT. */
/* Call if our first EOT gets ACK. */
bool signs_nak_was_for_eot(const struct sender *sender);
/* Call if our EOT gets no answer. */
bool signs_ack_was_for_eot(const struct sender *sender);

#endif
