/*
 * Some receivers lose data and still acknowledge it. These are the signs that
 * they give. None is acted on until EOT has had its answer.
 */
#ifndef XMODEM_SEND_SIGNS_H
#define XMODEM_SEND_SIGNS_H

#include <stdbool.h>

#include "core/link.h"
#include "core/result.h"

struct sender;

/* What has been seen of one file's data. */
struct signs {
    uint64_t copies; /* of blocks that were sent, resends included */
    /* busybox rx can repeat an ACK once for each second between two ACKs. */
    uint64_t repeats_possible;
    bool last_may_repeat; /* the last ACK took a second or more */
    bool ack_timed_like_repeat;
    bool spare_acks;
    bool nak_in_mid_block;
};

/* Before a file's first block. */
void signs_reset(struct sender *sender);
void signs_note_copy(struct signs *signs);
/* Once the reply to a block is settled, and before its timing is noted. */
void signs_note_reply(struct sender *sender, micros heard_at);
/* Before EOT. It may wait briefly. */
void signs_count_acks(struct sender *sender);
/* The file's result, given that EOT was confirmed or not. It may also warn. */
enum result signs_judge(const struct sender *sender, bool confirmed,
                        bool one_eot);

#endif
