/* The one sender, for every variant. send.c has its state table. */
#ifndef XMODEM_SEND_H
#define XMODEM_SEND_H

#include "core/xmodem/send_listen.h"
#include "core/xmodem/send_timing.h"

/* In send_blocks.c. */

struct packetizer {
    const struct settings *settings;
    const struct source *source;
    uint8_t unsent[DATA_LARGE];
    size_t unsent_length;
    bool source_ended;  /* clear it for each file */
    unsigned setbacks;  /* resends of 1K blocks, less one for each clean one */
    unsigned clean_run; /* of 128-byte blocks, since stepping down to them */
};

struct block_fill {
    size_t data_size;
    size_t used; /* by the file, the rest being padding; 0 at its end */
};

/* Puts the next block's data in `data`. Returns false if the source failed. */
bool packetizer_next(struct packetizer *packetizer, uint8_t *data,
                     struct block_fill *fill);
void packetizer_note_delivered(struct packetizer *packetizer, size_t data_size,
                               unsigned resends);

/* In send_signs.c. */

struct sender;

/* What has been seen of one file's data. */
struct signs {
    uint64_t copies; /* of blocks that were sent, resends included */
    /* busybox rx can repeat an ACK once for each second between two ACKs. */
    uint64_t repeats_possible;
    bool last_may_repeat; /* the last ACK took a second or more */
    bool ack_timed_like_repeat;
    bool garbled_ack_repeated;
    bool spare_acks;
    bool has_warned;
    bool nak_in_mid_block;
    /* The last ACK of a resent block came at the end of a run of NAKs. */
    bool ack_after_naks;
};

/* Before a file's first block. */
void signs_reset(struct sender *sender);
void signs_note_copy(struct signs *signs);
/* Once the reply to a block is settled, and before its timing is noted. */
void signs_note_reply(struct sender *sender, micros heard_at);
/* Before EOT. It may wait briefly. */
void signs_count_acks(struct sender *sender);
/* The file's result, given that EOT was confirmed or not. It may also warn. */
enum result signs_judge(struct sender *sender, bool confirmed, bool one_eot);

/* In send.c. */

/* The block in hand, and how it has fared. */
struct outgoing {
    uint64_t number; /* 0 is a YMODEM header */
    size_t data_size;
    size_t unreported; /* bytes of the file in it, until it is delivered */
    unsigned tries;
    micros silence; /* that the receiver has kept since its last reply */
    /* This was the listener's count of NAKs when the last copy was sent. */
    uint64_t naks_before;
    bool may_get_two_replies; /* it was resent, and the first copy may arrive */
    bool resend_withheld;
    bool prompt_heard; /* after its ACK, for a header */
};

struct sender {
    struct stream *stream;
    enum result result; /* once DONE */
    struct listener listener;
    struct timing timing;
    struct packetizer packetizer;

    enum check check;
    enum check check_asked; /* The receiver's last prompt asked for this one. */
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
    /* Second replies, to blocks that went twice. A lost one stays counted. */
    unsigned replies_outstanding;
    struct signs signs;
};

/* Each delivers what stands at bytes[BLOCK_HEAD], or the source's data. */
enum result send_header(struct sender *sender, size_t data_size);
enum result send_data(struct sender *sender);
/* Writes the block in hand, once. */
enum result send_transmit(struct sender *sender);
/*
 * Ends a YMODEM-g stream whose data has been echoed. A stream has no replies
 * that could clear the suspicion, so it is acted on at once.
 */
enum result send_abandon_stream(struct sender *sender);

/* In send_banner.c. */
bool banner_says_ymodem(const struct device_text *text);

/* In send_end.c. Sends EOT or ETB until it is acknowledged. */
enum result send_end(struct sender *sender, uint8_t mark);
/* Sends the empty header that closes a batch. It needs no ACK. */
enum result send_closing_header(struct sender *sender);

#endif
