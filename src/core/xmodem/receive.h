/* The one receiver, for every variant. Failures land in channel.result. */
#ifndef XMODEM_RECEIVE_H
#define XMODEM_RECEIVE_H

#include "core/xmodem/receive_read.h"
#include "core/xmodem/receive_store.h"
#include "core/xmodem/receive_vote.h"

enum ending {
    ENDING_NONE,
    ENDING_ANNOUNCED, /* a lone EOT, and nothing since */
    ENDING_DOUBTFUL   /* an EOT, and other bytes after it */
};

struct receiver {
    struct channel channel;
    struct patience patience;
    struct mender mender;
    struct intake intake;
    struct frame frame; /* frame.expected is 0 while a header is due */
    const struct sink *sink;
    bool synchronized; /* some block has been accepted */
    unsigned crc_prompts;

    uint8_t previous[BLOCK_MAX];
    size_t previous_length;

    /* Since the last new block. */
    unsigned failures, repeats;
    unsigned refusals;  /* of a first block */
    bool block_missing; /* a damaged block bore the number expected */
    bool ack_held;      /* for a duplicate, until the sender is seen to wait */
    size_t unexplained; /* bytes that may have been the next block */
    enum ending ending;
    unsigned hasty; /* requests made when a copy may have been on its way */

    unsigned invited; /* copies of the last block that those may bring */

    micros replied_at; /* 0 if what comes next is no measure of the line */
    micros ask_at, give_up_at;
};

void receiver_start(struct receiver *receiver);
/* Leaves a YMODEM header, not yet acknowledged, in `frame`. */
bool receiver_get_header(struct receiver *receiver);
/* Acknowledges that header, if any, then stores and commits one file. */
void receiver_get_file(struct receiver *receiver, const struct file_info *file);
/* The transfer has succeeded, whether or not this ACK gets out. */
void receiver_last_ack(struct receiver *receiver);

#endif
