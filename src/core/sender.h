/* The one sender, for every variant. Failures land in channel.outcome. */
#ifndef CORE_SENDER_H
#define CORE_SENDER_H

#include "core/channel.h"

struct sender {
    struct channel channel;
    const struct source *source;
    enum check check;
    bool streaming;
    uint64_t acks, resends;

    uint8_t unsent[DATA_LARGE];
    size_t unsent_length;
    bool source_ended;

    /* The block in hand. */
    uint8_t block[BLOCK_MAX];
    uint64_t number; /* 0 is a YMODEM header */
    size_t data_size, file_bytes;
    unsigned tries, naks;
    micros first_sent_at;

    /* Keeping in step, though an ACK does not say which block it means. */
    unsigned surplus;  /* ACKs that extra copies may still earn */
    bool unabsorbed;   /* one of those has failed to come */
    uint64_t absorbed; /* how many have come */
    bool timed_out;
    micros doubt;          /* how long to distrust the next ACK */
    bool outruns_baud;     /* a pty or USB link, whose rate is only nominal */
    micros lag, least_lag; /* from the end of a block to its ACK */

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
