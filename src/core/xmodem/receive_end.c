/* The receiver's states that end a file. Their table is in receive.c. */
#include "core/xmodem/receive.h"

/* After one EOT on a clean line. */
#define EOT_SILENCE (3 * SECOND)
/* Shorter than the wait before a sender closes the batch unasked. */
#define EOT_SILENCE_WHOLE (1500 * MILLISECOND)

enum {
    /* After so many, a single EOT may be part of a stalled block. */
    STRAYS_TO_DOUBT = 8
};

/* Whether something came that may have been a block, and was not resent. */
static bool block_is_missing(const struct receiver *receiver)
{
    const struct attempt *attempt = &receiver->attempt;

    return !size_reached(receiver) &&
           (attempt->surely_missed_block || attempt->maybe_missed_block ||
            attempt->stray_bytes >= HALF_BLOCK);
}

/* How long the sender has to repeat its EOT. */
static micros wait_for_second_eot(const struct receiver *receiver)
{
    const struct settings *settings = receiver->stream->settings;
    const bool clean = receiver->attempt.eot == EOT_ALONE &&
                       !receiver->reader.waits.lossy && !settings->relaxed;

    if (!clean)
        return later(settings->timeout, EOT_SILENCE);
    return size_reached(receiver) ? EOT_SILENCE_WHOLE : EOT_SILENCE;
}

/* One byte is easily forged, so the sender is asked to say EOT twice. */
enum state receive_question_eot(struct receiver *receiver)
{
    struct stream *stream = receiver->stream;
    const struct settings *settings = stream->settings;
    struct attempt *attempt = &receiver->attempt;
    const bool alone = receiver->frame.kind == FRAME_EOT;

    if (receiver->expected == 0) {
        if (!receiver->got_any_block || !alone)
            return SKIP_NOISE;
        /* It ends the last file again, or one whose header was lost. */
        return block_is_missing(receiver)
                   ? receive_stop(receiver, RESULT_INCOMPLETE)
                   : HOLD_ACK;
    }
    /* The usual 6502 routine says EOT CR LF three times, and does not listen.
     */
    if (!alone && frame_count_eots(&receiver->frame) >= 2)
        return FINISH;
    /* Not in YMODEM, where RT-Thread insists on the NAK. */
    if (alone && size_reached(receiver) &&
        (is_streaming(receiver) || !settings->batch))
        return FINISH;
    if (stream->peer_seen && attempt->eots++ > 2 * settings->retries)
        return receive_stop(receiver, RESULT_OUT_OF_STEP);
    attempt->eot = alone ? EOT_ALONE : EOT_WITH_MORE;
    attempt->duplicates_expected++;
    receive_reply(receiver, NAK);
    /* To a sender that has yet to start, that NAK was a prompt. */
    if (!receiver->got_any_block && settings->check_plan == ASK_CRC_THEN_SUM)
        receiver->reader.either_check = true;
    receiver->listen_until = stream_now(stream) + wait_for_second_eot(receiver);
    if (stream->peer_seen)
        receiver->give_up_at = receiver->listen_until + silence_limit(settings);
    return LISTEN;
}

/* Some senders say EOT only once. */
enum state receive_judge_lone_eot(struct receiver *receiver)
{
    struct attempt *attempt = &receiver->attempt;
    const bool doubtful = attempt->eot == EOT_WITH_MORE ||
                          attempt->stray_bytes >= STRAYS_TO_DOUBT;

    /* A size or an owed block settles the doubt, one way or the other. */
    if (doubtful && receiver->size == SIZE_UNKNOWN &&
        !block_is_missing(receiver))
        return receive_stop(receiver, RESULT_UNCONFIRMED);
    attempt->duplicates_expected++; /* the second EOT may only be late */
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
