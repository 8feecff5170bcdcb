/* The one receiver, for every variant. receive.c has its state table. */
#ifndef XMODEM_RECEIVE_H
#define XMODEM_RECEIVE_H

#include "core/xmodem/block.h"
#include "core/xmodem/receive_read.h"

/* In receive_vote.c. */

enum {
    VOTE_COPIES = 3,
    VOTE_SLACK = 32, /* for inserted bytes */
    VOTE_COPY_MAX = BLOCK_MAX + VOTE_SLACK
};

struct vote {
    uint8_t copies[VOTE_COPIES][VOTE_COPY_MAX];
    size_t lengths[VOTE_COPIES];
    unsigned count; /* zero it for each new block */
};

/*
 * Takes one more damaged copy. If that makes a sound CRC block with this
 * number, puts it in `bytes` and returns its length. Otherwise returns 0.
 */
size_t vote_add(struct vote *vote, uint8_t *bytes, size_t length,
                uint8_t number);

/* In receive.c. */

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
    EOT_ALONE,    /* one came, and nothing since */
    EOT_WITH_MORE /* other bytes came after it */
};

/* What has happened since the last new block. */
struct attempt {
    unsigned damaged, duplicates, eots;
    unsigned first_block_naks;
    size_t stray_bytes;
    bool maybe_missed_block;  /* some damage may have been the next block */
    bool surely_missed_block; /* some damage bore its number */
    /* Some damage was the header that closes the batch, so no file is lost. */
    bool closing_header_damaged;
    enum eot eot;
    unsigned duplicates_expected; /* by our replies, while one was on its way */
    bool ack_held;
};

struct receiver {
    struct stream *stream;
    const struct sink *sink;
    enum result result; /* once DONE */
    struct reader reader;
    struct frame frame; /* the last that it read */
    struct vote vote;
    struct attempt attempt;

    bool got_any_block;
    unsigned unheeded_prompts; /* for the CRC */
    uint64_t expected;         /* 0 while a header is due */
    uint8_t previous[BLOCK_MAX];
    size_t previous_length;
    unsigned duplicates_due; /* of that block, from the copies provoked */

    uint64_t size; /* of the file, or SIZE_UNKNOWN */
    uint64_t stored;
    uint64_t surplus; /* bytes in blocks wholly beyond the size */

    bool trip_is_timed; /* from replied_at to the next frame */
    micros replied_at, listen_until, give_up_at;
};

/* Runs the machine until it has a header, or has committed a file. */
enum result receive_run(struct receiver *receiver);

/* In receive_reply.c. */
void receive_reply(struct receiver *receiver, uint8_t byte);
/* The sender has just been heard from, so the timeouts start again. */
void receive_restart_timers(struct receiver *receiver);
void receive_acknowledge(struct receiver *receiver);

/* In receive_end.c. */
enum state receive_question_eot(struct receiver *receiver);
enum state receive_judge_lone_eot(struct receiver *receiver);
enum state receive_finish(struct receiver *receiver);
enum state receive_give_up(struct receiver *receiver);

/* In receive_store.c. Writes the frame's data, cut to the file's size. */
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
