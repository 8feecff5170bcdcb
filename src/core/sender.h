/* The one sender, for every variant. Failures land in channel.outcome. */
#ifndef CORE_SENDER_H
#define CORE_SENDER_H

#include "core/ledger.h"

struct sender {
    struct channel channel;
    struct ledger ledger;
    const struct source *source;
    enum check check;
    bool streaming;
    bool uninvited; /* block 1 went without its prompt, which may yet come */

    uint8_t unsent[DATA_LARGE];
    size_t unsent_length;
    bool source_ended;

    /* The block in hand. */
    uint8_t block[BLOCK_MAX];
    uint64_t number; /* 0 is a YMODEM header */
    size_t data_size;
    size_t file_bytes; /* in it, until they have been reported */
    unsigned tries, naks;
    bool doubted;   /* it is one whose extra copies may be answered */
    bool overruled; /* an early ACK of it gave way to a refusal */

    /* Choosing the block size. */
    unsigned setbacks, clean_run;
};

/* Waits to be invited, and takes the check from the invitation. */
void sender_start(struct sender *sender);
/* Delivers the YMODEM header that stands in block[BLOCK_HEAD]. */
void sender_send_header(struct sender *sender, size_t data_size);
/* Delivers the source's current file, and its end. */
void sender_send_file(struct sender *sender);
/* Sends EOT or ETB until it is acknowledged. */
void sender_send_end(struct sender *sender, uint8_t mark);
/* Sends the empty header that closes a batch. It needs no ACK. */
void sender_send_closing_header(struct sender *sender);

#endif
