/* The one sender, for every variant. Failures land in channel.result. */
#ifndef XMODEM_SEND_H
#define XMODEM_SEND_H

#include "core/xmodem/send_listen.h"
#include "core/xmodem/send_timing.h"

struct sender {
    struct channel channel;
    struct timing timing;
    const struct source *source;
    enum check check;
    bool streaming;
    bool nak_is_prompt;
    bool answered; /* the receiver has replied to some block */
    bool got_first_ack;
    unsigned bare_prompts; /* in a row, with no other byte around them */

    uint8_t unsent[DATA_LARGE];
    size_t unsent_length;
    bool source_ended;

    /* The block in hand. */
    uint8_t block[BLOCK_MAX];
    uint64_t number; /* 0 is a YMODEM header */
    size_t data_size;
    size_t unreported; /* bytes of the file in it */
    unsigned tries;
    unsigned naks;       /* in a row, before the first ACK */
    micros silence;      /* that the receiver has kept since its last reply */
    bool uninvited;      /* it went without its prompt, which may yet come */
    bool sent_twice;     /* and each copy may be answered */
    bool ack_was_early;  /* impossibly so, for this line */
    bool next_requested; /* a header's ACK has had its prompt after it */

    /* A block that is sent twice may be answered twice. */
    unsigned extra_replies; /* that may still come */
    bool resent_unasked;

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
