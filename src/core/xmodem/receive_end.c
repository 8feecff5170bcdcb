/*
 * This file holds the receiver's states that end a file. The state table is in
 * receive.c.
 */
#include "core/xmodem/receive.h"

/* On a clean line, the sender has this long to repeat its EOT. */
#define EOT_SILENCE (3 * SECOND)
/*
 * This applies instead once the file has reached its known size. It is shorter
 * than the time after which a sender closes the batch without a prompt.
 */
#define EOT_SILENCE_AT_SIZE (1500 * MILLISECOND)

enum {
    /* After this many stray bytes, an EOT may be part of a stalled block. */
    STRAYS_TO_DOUBT = 8
};

/* Returns whether some input may have been a block that was never resent. */
static bool block_is_missing(const struct receiver *receiver)
{
    const struct attempt *attempt = &receiver->attempt;

    return !size_reached(receiver) &&
           (attempt->surely_missed_block || attempt->maybe_missed_block ||
            attempt->stray_bytes >= HALF_BLOCK);
}

/* Returns how long the sender is given to repeat its EOT. */
static micros wait_for_second_eot(const struct receiver *receiver)
{
    const struct settings *settings = receiver->stream->settings;
    const bool clean = receiver->attempt.eot == EOT_ALONE &&
                       !receiver->reader.waits.lossy && !settings->relaxed;

    if (!clean)
        return later(settings->timeout, EOT_SILENCE);
    return size_reached(receiver) ? EOT_SILENCE_AT_SIZE : EOT_SILENCE;
}

/*
 * Noise can easily forge a single byte, so the first EOT normally gets a NAK,
 * which asks the sender to repeat it.
 */
enum state receive_question_eot(struct receiver *receiver)
{
    struct stream *stream = receiver->stream;
    const struct settings *settings = stream->settings;
    struct attempt *attempt = &receiver->attempt;
    const bool alone = receiver->frame.kind == FRAME_EOT;

    if (receiver->expected == 0) {
        if (!receiver->got_any_block || !alone)
            return SKIP_NOISE;
        /*
         * Either the sender has repeated the previous file's EOT, or this EOT
         * ends a file whose header was lost.
         */
        return block_is_missing(receiver)
                   ? receive_stop(receiver, RESULT_INCOMPLETE)
                   : HOLD_ACK;
    }
    /*
     * The usual 6502 routine sends EOT CR LF three times, and does not wait for
     * a reply.
     */
    if (!alone && frame_count_eots(&receiver->frame) >= 2)
        return FINISH;
    /*
     * Reaching the known size confirms the EOT. Ordinary YMODEM still sends the
     * NAK, because RT-Thread's sender fails if its first EOT is accepted.
     */
    if (alone && size_reached(receiver) &&
        (is_streaming(receiver) || !settings->batch))
        return FINISH;
    if (stream->peer_seen && attempt->eots++ > 2 * settings->retries)
        return receive_stop(receiver, RESULT_OUT_OF_STEP);
    attempt->eot = alone ? EOT_ALONE : EOT_WITH_MORE;
    attempt->duplicates_expected++;
    receive_reply(receiver, NAK);
    /* A sender that has not started takes that NAK as a checksum prompt. */
    if (!receiver->got_any_block && settings->check_plan == ASK_CRC_THEN_SUM)
        receiver->reader.either_check = true;
    receiver->listen_until = stream_now(stream) + wait_for_second_eot(receiver);
    if (stream->peer_seen)
        receiver->give_up_at = receiver->listen_until + silence_limit(settings);
    return LISTEN;
}

/*
 * Decides whether an EOT that was not repeated ends the file, since some
 * senders send EOT only once.
 */
enum state receive_judge_lone_eot(struct receiver *receiver)
{
    struct attempt *attempt = &receiver->attempt;
    const bool doubtful = attempt->eot == EOT_WITH_MORE ||
                          attempt->stray_bytes >= STRAYS_TO_DOUBT;

    /*
     * If the size is known or a block is missing, FINISH can decide whether the
     * file is complete. Otherwise a doubtful EOT leaves the end unconfirmed.
     */
    if (doubtful && receiver->size == SIZE_UNKNOWN &&
        !block_is_missing(receiver))
        return receive_stop(receiver, RESULT_UNCONFIRMED);
    /* The second EOT may merely be late, and would arrive as a duplicate. */
    attempt->duplicates_expected++;
    return FINISH;
}

enum state receive_finish(struct receiver *receiver)
{
    const struct sink *sink = receiver->sink;

    if (receiver->size != SIZE_UNKNOWN && !size_reached(receiver))
        return receive_stop(receiver, RESULT_SHORT);
    if (block_is_missing(receiver))
        return receive_stop(receiver, RESULT_INCOMPLETE);
    return receive_stop(
        receiver, sink->commit(sink->context) ? RESULT_OK : RESULT_FILE_FAILED);
}

enum state receive_give_up(struct receiver *receiver)
{
    const struct stream *stream = receiver->stream;

    if (receiver->attempt.closing_header_damaged ||
        (receiver->expected == 0 && receiver->got_any_block &&
         !block_is_missing(receiver)))
        return receive_stop(receiver, RESULT_BATCH_UNCLOSED);
    if (stream->end != RESULT_OK)
        return receive_stop(receiver, stream->end);
    return receive_stop(receiver,
                        stream->peer_seen ? RESULT_SILENCE : RESULT_NO_PEER);
}
