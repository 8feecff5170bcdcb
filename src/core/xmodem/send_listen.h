/*
 * The listener picks the receiver's prompts and replies out of the console text
 * and the noise on the line. Junk means bytes that are neither text nor
 * replies.
 */
#ifndef XMODEM_SEND_LISTEN_H
#define XMODEM_SEND_LISTEN_H

#include "core/stream.h"
#include "core/xmodem/block.h"

enum reply {
    /* No reply came before the deadline. */
    REPLY_NONE,
    REPLY_ACK,
    REPLY_NAK,
    /* C is a prompt, but U-Boot and others also use it in place of NAK. */
    REPLY_C,
    REPLY_G,
    REPLY_CANCEL,
    /* No more input will come, and stream->end says why. */
    REPLY_LINE_ENDED
};

struct listener {
    struct stream *stream;
    /*
     * This points to the sender's flag for YMODEM-g, in which an echo of the
     * file's data ends every wait.
     */
    const bool *streaming;
    /* This many bytes of junk have come since the line was last quiet. */
    unsigned junk;
    /* This many more bytes would complete the current UTF-8 character. */
    unsigned utf8_remaining;
    uint64_t bytes_heard;
    /*
     * These count the ACKs and NAKs since the file's data began, except for
     * those that came among junk.
     */
    uint64_t acks, naks;
    /* Text or a burst of junk was last heard at this time. */
    micros printed_at;
    /* The last ACK and the last NAK were heard at these times. */
    micros acked_at, nak_at;
    micros silence_before_ack;
    uint8_t last_byte;
    /* The byte before the last ACK looked like an ACK with one bit flipped. */
    bool ack_followed_garbled_ack;
    /* The last NAK came so soon after another that more may be on their way. */
    bool nak_in_burst;
    /* The device has printed this many bytes since its last reply or prompt. */
    uint64_t printed;
    /* The device has printed at most this many bytes before an ACK or NAK. */
    uint64_t most_printed;
};

void listen_reset_counts(struct listener *listener);
/*
 * Discards the input that is waiting. Returns REPLY_NONE, unless that input
 * holds a cancel or the line has ended.
 */
enum reply listen_discard(struct listener *listener);
/* Waits for a prompt, which counts only after `quiet` of silence follows it. */
enum reply listen_for_prompt(struct listener *listener, micros deadline,
                             micros quiet);
enum reply listen_for_reply(struct listener *listener, micros deadline);
/*
 * Works like listen_for_reply(), but text from the device extends the deadline,
 * up to `limit`.
 */
enum reply listen_through_text(struct listener *listener, micros deadline,
                               micros limit);
/*
 * Returns whether the device has printed much more than it usually does for so
 * many copies of a block, as a board does when it restarts. `early` says that
 * too few blocks have been answered to show what is usual.
 */
bool listen_printed_too_much(const struct listener *listener, unsigned copies,
                             bool early);
/* Returns RESULT_OK, unless the reply ends the transfer. */
enum result listen_result(const struct listener *listener, enum reply reply);

static inline bool listen_must_abandon(const struct listener *listener)
{
    return *listener->streaming && listener->stream->data_echo.is_suspected;
}

static inline bool ends_transfer(enum reply reply)
{
    return reply == REPLY_CANCEL || reply == REPLY_LINE_ENDED;
}

static inline bool is_refusal(enum reply reply)
{
    return reply == REPLY_NAK || reply == REPLY_C;
}

#endif
