/* Picks the receiver's prompts and replies out of text and noise. */
#ifndef XMODEM_SEND_LISTEN_H
#define XMODEM_SEND_LISTEN_H

#include "core/stream.h"
#include "core/xmodem/block.h"

enum reply {
    REPLY_NONE, /* by the deadline */
    REPLY_ACK,
    REPLY_NAK,
    REPLY_C, /* also the NAK of U-Boot and others */
    REPLY_G,
    REPLY_CANCEL,
    REPLY_LINE_ENDED /* of the stream */
};

struct listener {
    struct stream *stream;
    /* The sender sets this for YMODEM-g, in which an echo ends every wait. */
    const bool *streaming;
    unsigned junk;     /* meaningless bytes since the line was last quiet */
    unsigned utf8_due; /* bytes, to complete a character */
    uint64_t count;    /* of all bytes */
    /* Those that were not among junk, since the file's data began. */
    uint64_t acks, naks;
    /* When each of these was last heard. */
    micros printed_at; /* text, or a burst of junk */
    micros acked_at, nak_at;
    micros silence_before_ack;
    uint8_t last_byte;
    /* The byte before the last ACK looked like an ACK with one bit flipped. */
    bool ack_followed_garbled_ack;
    /* The last NAK came so soon after another that more may be on their way. */
    bool nak_in_burst;
    /* The device has printed this many bytes since its last reply or prompt. */
    uint64_t printed;
    /* This is the most that it has printed before any ACK or NAK. */
    uint64_t most_printed;
};

void listen_reset_counts(struct listener *listener);
/* Drops what has arrived. Returns REPLY_NONE, unless that is a failure. */
enum reply listen_discard(struct listener *listener);
/* A prompt counts once at least `quiet` has followed it. */
enum reply listen_for_prompt(struct listener *listener, micros deadline,
                             micros quiet);
enum reply listen_for_reply(struct listener *listener, micros deadline);
/* The same, but text from the device puts the deadline off, up to `limit`. */
enum reply listen_through_text(struct listener *listener, micros deadline,
                               micros limit);
/*
 * Returns whether the device has printed much more than it usually does for so
 * many copies of a block, as a board does when it restarts. `early` says that
 * too few blocks have been answered to show what is usual.
 */
bool listen_printed_too_much(const struct listener *listener, unsigned copies,
                             bool early);
/* RESULT_OK, unless the reply ends the transfer. */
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
