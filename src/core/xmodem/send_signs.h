/*
 * Some receivers lose data and still acknowledge it. These are the signs that
 * they give.
 */
#ifndef XMODEM_SEND_SIGNS_H
#define XMODEM_SEND_SIGNS_H

#include <stdbool.h>

#include "core/link.h"

struct sender;

/* Of one file's data. */
struct tally {
    uint64_t copies; /* of blocks, sent */
    /* How often busybox rx can have repeated an ACK, and whether the last. */
    uint64_t repeats_possible;
    bool last_may_repeat;
    bool ack_timed_like_repeat;
    bool nak_in_mid_block;
};

/* Before a file's first block. */
void signs_reset(struct sender *sender);
/* Once the reply to a block is settled, and before its timing is noted. */
void signs_note_reply(struct sender *sender, micros heard_at);

/* busybox rx has dropped a block. At an ACK, the last of `bytes_heard`: */
bool signs_garbled_ack_repeated(const struct sender *sender,
                                uint64_t bytes_heard);
/* Before EOT. This may wait briefly. */
bool signs_late_ack_repeated(struct sender *sender);
/* At the ACK after EOT. This may wait a second. */
bool signs_last_ack_repeats(const struct sender *sender, bool one_eot);

/* Damage has passed for EOT. If our first EOT gets ACK: */
bool signs_nak_was_for_eot(const struct sender *sender);
/* If our EOT gets no answer: */
bool signs_ack_was_for_eot(const struct sender *sender);

#endif
