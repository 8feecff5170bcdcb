/*
 * Declares the state of one file that is being sent. send_data.c has the state
 * machine and its table, and send_replies.c interprets the receiver's headers.
 */
#ifndef ZMODEM_SEND_FLIGHT_H
#define ZMODEM_SEND_FLIGHT_H

#include "core/zmodem/send.h"

enum state {
    BEGIN,
    SEND,
    AWAIT_ZACK,
    NUDGE,
    ASK,
    END,
    AWAIT_ZRINIT,
    HOLD,
    PAUSE,
    DONE
};

/* A flight holds the progress of the file that is being sent. */
struct flight {
    struct zsender *sender;
    /* The result is valid once the state is DONE. */
    enum result result;

    /* The transfer and the current frame began at these file positions. */
    uint64_t start;
    uint64_t frame_start;
    /* The next byte to send is at this position. */
    uint64_t position;
    /* Everything before this position has been sent at least once. */
    uint64_t furthest;
    /* The receiver is known to have everything before this position. */
    uint64_t acked;
    /* The last request for a ZACK was made at this position. */
    uint64_t zack_requested;
    /* Our last ZEOF or empty frame carried this position. */
    uint64_t announced;
    /* This many bytes may still be on their way, including stale data. */
    uint64_t queued;
    /* The frame is open: no subpacket has ended the last ZDATA. */
    bool in_frame;
    bool file_ended;
    bool zeof_sent;
    /* We have sent an empty frame to learn the receiver's position. */
    bool sent_empty_frame;
    /* The receiver's ZACKs give a subpacket's start; see acknowledged_by(). */
    bool zack_names_start;

    /* No ZRPOS has made us start from a later position than this. */
    uint64_t restart;
    /* We have gone back this many times since `restart` last advanced. */
    unsigned resends;
    /* The last ZRPOS may be stale, so it is obeyed only after a timeout. */
    bool zrpos_held;

    /* This many timeouts in a row have led to ASK. */
    unsigned silences;
    /* NUDGE has run this many times since the receiver last made progress. */
    unsigned nudges;
    /* HOLD and PAUSE return to this state. */
    enum state return_state;
    /* The timeout runs from our last write or the last progress. */
    micros waiting_since;
    micros give_up_at;
};

static inline enum state flight_stop(struct flight *flight, enum result result)
{
    flight->result = result;
    return DONE;
}

static inline void flight_note_progress(struct flight *flight)
{
    const struct stream *stream = flight->sender->stream;

    flight->waiting_since = stream_now(stream);
    flight->give_up_at = stream_now(stream) + silence_limit(stream->settings);
}

/* These functions are in send_replies.c. */

/*
 * Prepares to retransmit from the position of the last ZRPOS. The current frame
 * is deliberately left open. If the ZRPOS was stale, the new header then
 * corrupts a subpacket, which makes the receiver send its true position.
 */
enum state flight_go_back(struct flight *flight);
/* Records that the receiver has shown that it is alive. */
void flight_note_reply(struct zsender *sender);
/*
 * Handles any header from the receiver. Returns the next state, which is
 * `state` unless the header causes a retransmission or ends the file.
 */
enum state flight_take_header(struct flight *flight, struct header header,
                              enum state state);

#endif
