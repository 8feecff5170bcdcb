/*
 * This header declares the receiver's data, and the functions that its files
 * share. One state machine receives every variant of XMODEM and YMODEM; its
 * state table is in receive.c.
 */
#ifndef XMODEM_RECEIVE_H
#define XMODEM_RECEIVE_H

#include "core/xmodem/block.h"
#include "core/xmodem/receive_read.h"

/* The following is implemented in receive_vote.c. */

enum {
    VOTE_COPIES = 3,
    /* Inserted bytes may make a copy this much longer than a block. */
    VOTE_SLACK = 32,
    VOTE_COPY_MAX = BLOCK_MAX + VOTE_SLACK
};

struct vote {
    uint8_t copies[VOTE_COPIES][VOTE_COPY_MAX];
    size_t lengths[VOTE_COPIES];
    /* The caller must reset this count of copies for each new block. */
    unsigned count;
};

/*
 * Adds a damaged copy of a block to the vote. If the vote then yields a block
 * with this number and a valid CRC, copies that block to `bytes` and returns
 * its length. Otherwise returns 0.
 */
size_t vote_add(struct vote *vote, uint8_t *bytes, size_t length,
                uint8_t number);

/* The following is implemented in receive.c. */

#define PROMPT_INTERVAL (3 * SECOND)

enum state {
    ASK,
    LISTEN,
    JUDGE_BLOCK,
    JUDGE_DAMAGE,
    SKIP_NOISE,
    STORE,
    HOLD_ACK,
    SEND_HELD_ACK,
    REFUSE,
    TIME_OUT,
    GIVE_UP,
    QUESTION_EOT,
    JUDGE_LONE_EOT,
    FINISH,
    DONE
};

enum eot {
    EOT_NONE,
    /* An EOT arrived with no other bytes straight after it. */
    EOT_ALONE,
    /* An EOT arrived, and other bytes followed it at once. */
    EOT_WITH_MORE
};

/* An attempt records what has happened since the last new block. */
struct attempt {
    unsigned damaged, duplicates, eots;
    unsigned first_block_naks;
    size_t stray_bytes;
    /* Some damaged input may have been the expected block. */
    bool maybe_missed_block;
    /* Some damaged input carried the number of the expected block. */
    bool surely_missed_block;
    /*
     * Some damaged input was recognisably the header that closes the batch, so
     * no file has been lost.
     */
    bool closing_header_damaged;
    enum eot eot;
    /*
     * Each request that we sent while the expected block may already have been
     * in transit can make the sender repeat that block. The comment on
     * hold_ack() in receive.c explains this.
     */
    unsigned duplicates_expected;
    /* A duplicate has arrived, and we have not yet sent an ACK for it. */
    bool ack_held;
};

struct receiver {
    struct stream *stream;
    const struct sink *sink;
    /* The result is valid once the state is DONE. */
    enum result result;
    struct reader reader;
    /* The most recent frame is kept here for the states that judge it. */
    struct frame frame;
    struct vote vote;
    struct attempt attempt;

    bool got_any_block;
    /*
     * This many prompts have failed to bring a first block. At CRC_PROMPTS, the
     * receiver may fall back to the checksum.
     */
    unsigned unanswered_prompts;
    /*
     * The next block should have this number, which does not wrap at 256. The
     * number is 0 while we wait for a YMODEM header.
     */
    uint64_t expected;
    /* The last block accepted is kept so that a duplicate can be recognised. */
    uint8_t previous[BLOCK_MAX];
    size_t previous_length;
    /* Our own requests may still bring this many duplicates of that block. */
    unsigned duplicates_due;

    /* The file's size may be SIZE_UNKNOWN. */
    uint64_t size;
    uint64_t stored;
    /* This many bytes came in blocks wholly beyond the file's size. */
    uint64_t surplus;

    /* The next frame will end a round trip that began at `replied_at`. */
    bool measuring_round_trip;
    micros replied_at, listen_until, give_up_at;
};

/*
 * Runs the state machine until it has received a YMODEM header, has committed a
 * file, or has failed.
 */
enum result receive_run(struct receiver *receiver);

/* The following is implemented in receive_reply.c. */
void receive_reply(struct receiver *receiver, uint8_t byte);
/* Restarts the timeouts, after the sender has shown that it is alive. */
void receive_restart_timers(struct receiver *receiver);
void receive_acknowledge(struct receiver *receiver);

/* The following states are implemented in receive_end.c. */
enum state receive_question_eot(struct receiver *receiver);
enum state receive_judge_lone_eot(struct receiver *receiver);
enum state receive_finish(struct receiver *receiver);
enum state receive_give_up(struct receiver *receiver);

/*
 * Writes the frame's data to the sink, up to the file's size. This function is
 * in receive_store.c.
 */
enum result receive_store(struct receiver *receiver);

static inline enum state receive_stop(struct receiver *receiver,
                                      enum result result)
{
    receiver->result = result;
    return DONE;
}

static inline bool is_streaming(const struct receiver *receiver)
{
    return receiver->stream->settings->check_plan == ASK_STREAM;
}

static inline bool size_reached(const struct receiver *receiver)
{
    return receiver->expected > 0 && receiver->stored == receiver->size;
}

#endif
