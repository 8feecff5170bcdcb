/* The one sender, for every variant. send.c has its state table. */
#ifndef XMODEM_SEND_H
#define XMODEM_SEND_H

#include "core/xmodem/send_cut.h"
#include "core/xmodem/send_listen.h"
#include "core/xmodem/send_signs.h"
#include "core/xmodem/send_timing.h"

/* The block in hand, and how it has fared. */
struct outgoing {
    uint64_t number; /* 0 is a YMODEM header */
    size_t data_size;
    size_t unreported; /* bytes of the file in it, until it is delivered */
    unsigned tries;
    micros silence;       /* that the receiver has kept since its last reply */
    uint64_t naks_before; /* the listener's count, before its first copy */
    bool may_get_two_replies; /* it was resent, and the first copy may arrive */
    bool prompt_heard;        /* after its ACK, for a header */
};

struct sender {
    struct stream *stream;
    enum result result; /* once DONE */
    struct listener listener;
    struct timing timing;
    struct cutter cutter;

    enum check check;
    bool streaming;
    bool nak_is_prompt;
    bool refuses_with_c;   /* a block that it cannot have been prompting for */
    bool resent;           /* any block */
    bool uninvited;        /* the next block goes without its prompt */
    unsigned bare_prompts; /* in a row, with no other byte around them */
    bool got_first_reply, got_first_ack;
    unsigned naks; /* in a row, before the first ACK */

    uint8_t bytes[BLOCK_MAX];
    struct outgoing block;
    enum reply reply;   /* to that block */
    bool ack_was_early; /* the last one, impossibly so for this line */
    unsigned replies_outstanding; /* from blocks sent twice; a lost one stays
                                     counted */
    struct signs signs;
};

/* Each delivers what stands at bytes[BLOCK_HEAD], or the source's data. */
enum result send_header(struct sender *sender, size_t data_size);
enum result send_data(struct sender *sender);
/* Writes the block in hand, once. */
enum result send_transmit(struct sender *sender);

/* In send_end.c. Sends EOT or ETB until it is acknowledged. */
enum result send_end(struct sender *sender, uint8_t mark);
/* Sends the empty header that closes a batch. It needs no ACK. */
enum result send_closing_header(struct sender *sender);

/* Over the timeout, so that a receiver with the same one speaks first. */
static inline micros reply_wait(const struct settings *settings)
{
    return settings->timeout * 3 / 2;
}

#endif
