/*
 * This header declares the sender's data, and the functions that its files
 * share. One state machine sends every variant of XMODEM and YMODEM; its state
 * table is in send.c. A copy is one transmission of a block, and a refusal is a
 * NAK or C that asks for another copy.
 */
#ifndef XMODEM_SEND_H
#define XMODEM_SEND_H

#include "core/xmodem/send_listen.h"
#include "core/xmodem/send_timing.h"

/* The following is implemented in send_blocks.c. */

struct packetizer {
    const struct settings *settings;
    const struct source *source;
    uint8_t unsent[DATA_LARGE];
    size_t unsent_length;
    /* Clear this flag at the start of each file. */
    bool source_ended;
    /*
     * The score rises by one for each resend of a 1K block, and falls by one
     * for each 1K block that needs no resend. A high score selects small
     * blocks.
     */
    unsigned resend_score;
    /*
     * Since the step down to 128 bytes, this many blocks in a row have needed
     * no resend.
     */
    unsigned clean_run;
};

struct block_fill {
    size_t data_size;
    /*
     * This many bytes come from the file, and the rest are padding. It is 0 at
     * the end of the file.
     */
    size_t used;
};

/* Puts the next block's data in `data`. Returns false if the source failed. */
bool packetizer_next(struct packetizer *packetizer, uint8_t *data,
                     struct block_fill *fill);
void packetizer_note_delivered(struct packetizer *packetizer, size_t data_size,
                               unsigned resends);

/* The following is implemented in send_signs.c. */

struct sender;

/*
 * These are the signs, gathered during one file, that the receiver may have
 * lost data that it acknowledged.
 */
struct signs {
    /* This many blocks have been sent, including resends. */
    uint64_t copies;
    /*
     * busybox rx repeats its ACK after each second of silence. The gaps between
     * the ACKs were long enough for this many repeats.
     */
    uint64_t repeats_possible;
    /* The last ACK took a second or more, so a repeat may follow at once. */
    bool last_may_repeat;
    /* Some ACK came about one second late, as a repeat from busybox rx does. */
    bool ack_timed_like_repeat;
    /* In XMODEM, a garbled ACK was followed by an ACK one second later. */
    bool garbled_ack_repeated;
    /* The ACKs outnumbered the copies, and repeats could explain that. */
    bool spare_acks;
    bool has_warned;
    /* A NAK arrived before the block being sent could have left the wire. */
    bool nak_in_mid_block;
    /* The last ACK of a resent block came at the end of a run of NAKs. */
    bool ack_after_naks;
};

/* Call this before a file's first block. */
void signs_reset(struct sender *sender);
void signs_note_copy(struct signs *signs);
/* Call this once a block's reply is final, and before timing_note_ack(). */
void signs_note_reply(struct sender *sender, micros heard_at);
/*
 * Compares the number of ACKs with the number of copies. Call this before
 * sending EOT. It may wait briefly for one more ACK.
 */
void signs_count_acks(struct sender *sender);
/*
 * Returns the file's result, and may also warn the user. `confirmed` says that
 * EOT was acknowledged, and `first_eot_acked` that no refusal or timeout came
 * before that ACK.
 */
enum result signs_judge(struct sender *sender, bool confirmed,
                        bool first_eot_acked);

/* The following is implemented in send.c. */

/* This struct describes the current block, and the attempts to deliver it. */
struct outgoing {
    /* The number does not wrap at 256. Block 0 is a YMODEM header. */
    uint64_t number;
    size_t data_size;
    /*
     * The block holds this many bytes of the file that have not yet been
     * reported as progress.
     */
    size_t unreported;
    unsigned tries;
    /* We have waited this long for a reply without getting any. */
    micros silence;
    /* The listener had counted this many NAKs when the last copy was sent. */
    uint64_t naks_before;
    /* The block was resent, but an earlier copy may be answered as well. */
    bool may_get_two_replies;
    /* The user has been warned that this block is not being resent. */
    bool resend_withheld;
    /* The block is a header, and the prompt after its ACK has already come. */
    bool prompt_heard;
};

struct sender {
    struct stream *stream;
    /* The result is valid once the state is DONE. */
    enum result result;
    struct listener listener;
    struct timing timing;
    struct packetizer packetizer;

    enum check check;
    /* The receiver's last prompt asked for this check. */
    enum check check_asked;
    /* The receiver prompted with G, so this is a YMODEM-g transfer. */
    bool streaming;
    /* The receiver may be using NAK as its prompt, to ask for the checksum. */
    bool nak_is_prompt;
    /*
     * The receiver has sent C in reply to a block after block 1, where C cannot
     * be a prompt. So this receiver uses C in place of NAK.
     */
    bool refuses_with_c;
    /* At least one block has been resent. */
    bool resent;
    /* The next block is sent although its prompt has not come. */
    bool unprompted;
    /* This many prompts in a row have come with no other byte around them. */
    unsigned bare_prompts;
    bool got_first_reply, got_first_ack;
    /* This many NAKs have come in a row. Counting stops at the first ACK. */
    unsigned naks;

    uint8_t bytes[BLOCK_MAX];
    struct outgoing block;
    /* The receiver gave this reply to the current block. */
    enum reply reply;
    /* The last ACK came sooner than the line's rate allows. */
    bool ack_was_early;
    /*
     * Blocks that were sent twice may still bring this many second replies. A
     * reply that was lost stays in the count.
     */
    unsigned replies_outstanding;
    struct signs signs;
};

/* Delivers the header whose data the caller has put at bytes + BLOCK_HEAD. */
enum result send_header(struct sender *sender, size_t data_size);
/* Delivers all the data of the current file, but does not send EOT. */
enum result send_data(struct sender *sender);
/* Writes one copy of the current block, and does not wait for a reply. */
enum result send_transmit(struct sender *sender);
/*
 * Ends a YMODEM-g transfer whose data has been echoed. YMODEM-g has no replies
 * that could show that the receiver is still alive, so the sender stops at
 * once.
 */
enum result send_abandon_stream(struct sender *sender);

/*
 * Returns whether the text before the prompt announces YMODEM. This function is
 * in send_banner.c.
 */
bool banner_says_ymodem(const struct device_text *text);

/* The following is implemented in send_end.c. */

/* Sends EOT or ETB until it is acknowledged, or the tries run out. */
enum result send_end(struct sender *sender, uint8_t end_byte);
/* Sends the empty header that closes a batch. A missing ACK is not an error. */
enum result send_closing_header(struct sender *sender);

#endif
