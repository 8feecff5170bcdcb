/*
 * state           event                             action  next state
 * ASK                                               C, NAK  LISTEN
 * LISTEN          a sound block                             JUDGE_BLOCK
 *                 a damaged block                           JUDGE_DAMAGE
 *                 the late rest of a short one              LISTEN
 *                 EOT, alone or with more bytes             QUESTION_EOT
 *                 a lone EOT, again                         FINISH
 *                 a header, after the size and EOT          FINISH
 *                 text or junk                              SKIP_NOISE
 *                 silence, or the line closed               TIME_OUT
 * JUDGE_BLOCK     it is the next                            STORE
 *                 it is the last again                      HOLD_ACK
 *                 it only has the last's number             REFUSE
 * JUDGE_DAMAGE    a vote of its copies mends it             JUDGE_BLOCK
 *                 otherwise                                 REFUSE
 * SKIP_NOISE      text after a lone EOT                     JUDGE_LONE_EOT
 *                 junk after a lone EOT                     QUESTION_EOT
 *                 the time is up                            TIME_OUT
 *                 otherwise                                 LISTEN
 * STORE           a header                                  DONE
 *                 data                              ACK     LISTEN
 * HOLD_ACK        (for no time at all, unless we            LISTEN
 *                 may have provoked the duplicate)
 * SEND_HELD_ACK   of data                           ACK     LISTEN
 *                 of a header or an EOT             ACK     ASK
 * REFUSE          tries and time are left                   ASK
 * TIME_OUT        after an EOT                              JUDGE_LONE_EOT
 *                 an ACK is held                            SEND_HELD_ACK
 *                 time is left                              ASK
 *                 none is, or the line closed               GIVE_UP
 * QUESTION_EOT    in a file                         NAK     LISTEN
 *                 --size is reached, or a stream's          FINISH
 *                 it is said twice among text               FINISH
 *                 between files, alone                      HOLD_ACK
 *                 between files, with more                  SKIP_NOISE
 * JUDGE_LONE_EOT  it came cleanly                           FINISH
 * FINISH          no block is owed                  commit  DONE
 *
 * GIVE_UP, a cancel, and any event that is not listed end in a failure. The ACK
 * of a header, and of the EOT that finishes a file, is the caller's to send.
 */
#include "core/xmodem/receive.h"

#include <string.h>

#define HOLD SECOND
/* Enough to ride out a stall. */
#define HOLD_LOSSY (3 * SECOND)

enum {
    CRC_PROMPTS = 4,
    /* Some senders change their check after this many NAKs of block 1. */
    NAKS_THAT_CHANGE_CHECK = 3,
    /* A block of text that has lost its head looks like any other text. */
    TEXT_LIKE_BLOCK = DATA_SMALL - 8,
    /* So that a sender with a short timeout has tries left that we answer. */
    DUPLICATES_DUE_MAX = 4
};

static void notify(const struct receiver *receiver, enum event_kind kind,
                   uint64_t number, enum trouble trouble)
{
    stream_notify(receiver->stream,
                  (struct event){.kind = kind,
                                 .packet = block_describe(
                                     NULL, 0, number, receiver->reader.check),
                                 .trouble = trouble});
}

/*
 * For a header or block 1. Once that has been seen damaged it mostly gets NAK,
 * as some senders ignore a C, or give up at one, after they have begun.
 */
static uint8_t choose_prompt(struct receiver *receiver)
{
    struct attempt *attempt = &receiver->attempt;

    if (is_streaming(receiver))
        return PROMPT_STREAM;
    if (!receiver->got_any_block && receiver->unheeded_prompts >= CRC_PROMPTS &&
        receiver->stream->settings->check_plan == ASK_CRC_THEN_SUM) {
        receiver->reader.either_check = true;
        return NAK;
    }
    if (receiver->reader.check == CHECK_SUM ||
        (attempt->surely_missed_block &&
         ++attempt->first_block_naks % NAKS_THAT_CHANGE_CHECK != 0))
        return NAK;
    return PROMPT_CRC;
}

static enum state ask(struct receiver *receiver)
{
    const uint8_t byte =
        receiver->expected <= 1 ? choose_prompt(receiver) : NAK;
    micros wait = waits_for_block(&receiver->reader.waits);

    if (!(is_streaming(receiver) && byte == NAK))
        receive_reply(receiver, byte);
    if (!receiver->got_any_block)
        wait =
            byte == NAK ? receiver->stream->settings->timeout : PROMPT_INTERVAL;
    receiver->listen_until = stream_now(receiver->stream) + wait;
    return LISTEN;
}

/* What any frame tells, whatever its kind. */
static void note_frame(struct receiver *receiver, const struct frame *frame)
{
    struct attempt *attempt = &receiver->attempt;
    struct waits *waits = &receiver->reader.waits;

    if (frame->length > 0 && receiver->trip_is_timed) {
        waits->round_trip =
            later(waits->round_trip, frame->began_at - receiver->replied_at);
        receiver->trip_is_timed = false;
    }
    /* The sender has gone on, so it does not need the held ACK. */
    if (attempt->ack_held && frame->kind != FRAME_SILENCE &&
        frame->kind != FRAME_NOISE) {
        attempt->ack_held = false;
        receiver->duplicates_due -= receiver->duplicates_due > 0 ? 1 : 0;
    }
    if (receiver->expected > 0 && receiver->got_any_block &&
        attempt->eot == EOT_NONE && frame->text_length >= TEXT_LIKE_BLOCK)
        attempt->maybe_missed_block = true;
    if (receiver->expected == 0 && receiver->got_any_block &&
        (frame->kind == FRAME_DAMAGED || frame->kind == FRAME_REMAINDER))
        attempt->closing_header_damaged |=
            frame_resembles_closing_header(frame);
}

static enum state listen(struct receiver *receiver)
{
    const bool eot_due =
        receiver->stream->settings->batch && size_reached(receiver);
    const micros deadline =
        earlier(receiver->listen_until, receiver->give_up_at);

    /* ST's IAP, when it is one reply ahead, goes on after a single EOT. */
    if (eot_due && receiver->attempt.eot == EOT_ALONE &&
        stream_peek(receiver->stream, deadline) == SOH)
        return FINISH;
    receiver->frame =
        read_frame(&receiver->reader, receiver->expected, eot_due, deadline);
    note_frame(receiver, &receiver->frame);
    switch (receiver->frame.kind) {
    case FRAME_BLOCK:
        return JUDGE_BLOCK;
    case FRAME_DAMAGED:
        return JUDGE_DAMAGE;
    case FRAME_REMAINDER:
        return LISTEN;
    case FRAME_EOT:
        return receiver->attempt.eot == EOT_ALONE ? FINISH : QUESTION_EOT;
    case FRAME_EOT_AND_MORE:
        return receiver->got_any_block ? QUESTION_EOT : SKIP_NOISE;
    case FRAME_CANCEL:
        return receive_stop(receiver, RESULT_CANCELLED);
    case FRAME_SILENCE:
        return TIME_OUT;
    default:
        return SKIP_NOISE;
    }
}

static bool has_last_number(const struct receiver *receiver)
{
    return receiver->expected > 0 &&
           frame_numbered(&receiver->frame, receiver->expected - 1);
}

static enum state judge_block(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;
    struct attempt *attempt = &receiver->attempt;

    stream_note_peer(receiver->stream);
    attempt->eot = EOT_NONE;
    if (frame_numbered(frame, receiver->expected))
        return STORE;
    if (!receiver->got_any_block &&
        (frame_numbered(frame, 0) || frame_numbered(frame, 1)))
        return receive_stop(receiver, RESULT_OTHER_PROTOCOL);
    if (!has_last_number(receiver))
        return receive_stop(receiver, RESULT_OUT_OF_STEP);
    /* The check does not cover the number, so two hits can change it unseen. */
    if (frame->length != receiver->previous_length ||
        memcmp(frame->bytes, receiver->previous, frame->length) != 0) {
        frame->trouble = TROUBLE_BAD_START;
        attempt->maybe_missed_block = true;
        return REFUSE;
    }
    /* Any damage was a copy of this block too, and not the next. */
    attempt->maybe_missed_block = false;
    attempt->stray_bytes = 0;
    notify(receiver, EVENT_RETRY, receiver->expected - 1, TROUBLE_DUPLICATE);
    return HOLD_ACK;
}

static enum state judge_damage(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;
    struct attempt *attempt = &receiver->attempt;

    attempt->eot = EOT_NONE;
    if (!has_last_number(receiver))
        attempt->maybe_missed_block = true;
    else if (frame->length > receiver->previous_length)
        attempt->stray_bytes += frame->length - receiver->previous_length;
    if (frame_resembles(frame, receiver->expected)) {
        stream_note_peer(receiver->stream);
        attempt->surely_missed_block = true;
    }
    if (receiver->reader.check != CHECK_CRC)
        return REFUSE;
    /*
     * An old sender that takes any byte as its prompt: fall back sooner. A run
     * of zeros passes the checksum whoever sent it.
     */
    if (block_valid(frame->bytes, frame->length, CHECK_SUM) &&
        frame->bytes[frame->length - 1] != 0)
        receiver->unheeded_prompts += CRC_PROMPTS / 2;
    const size_t mended = vote_add(&receiver->vote, frame->bytes, frame->length,
                                   (uint8_t)receiver->expected);

    if (mended == 0)
        return REFUSE;
    frame->length = mended;
    attempt->duplicates_expected++;
    notify(receiver, EVENT_REPAIRED, receiver->expected, frame->trouble);
    return JUDGE_BLOCK;
}

static micros hold_until(const struct receiver *receiver)
{
    const micros hold = receiver->reader.waits.lossy ? HOLD_LOSSY : HOLD;

    return stream_now(receiver->stream) +
           (receiver->duplicates_due > 0 ? hold : 0);
}

static enum state skip_noise(struct receiver *receiver)
{
    /* This may be a damaged EOT, which the held ACK would seem to answer. */
    if (receiver->attempt.ack_held)
        receiver->listen_until = hold_until(receiver);
    const micros deadline =
        earlier(receiver->listen_until, receiver->give_up_at);

    if (receiver->got_any_block) {
        receiver->attempt.stray_bytes += receiver->frame.length;
        if (receiver->attempt.eot == EOT_ALONE)
            return receiver->frame.length == 0 ? JUDGE_LONE_EOT : QUESTION_EOT;
    }
    return stream_now(receiver->stream) < deadline ? LISTEN : TIME_OUT;
}

static enum state store(struct receiver *receiver)
{
    const struct frame *frame = &receiver->frame;
    struct reader *reader = &receiver->reader;
    /* Copies of older blocks may still come, so half of those stay due. */
    const unsigned due =
        receiver->duplicates_due / 2 + receiver->attempt.duplicates_expected;

    receiver->got_any_block = true;
    /* Zeros with a CRC and a byte lost are also zeros with a checksum. */
    reader->either_check &=
        reader->check == CHECK_SUM && frame->bytes[frame->length - 1] == 0;
    memcpy(receiver->previous, frame->bytes, frame->length);
    receiver->previous_length = frame->length;
    receiver->duplicates_due = (unsigned)least(due, DUPLICATES_DUE_MAX);
    receiver->attempt = (struct attempt){0};
    receiver->vote.count = 0;
    waits_note_good_block(&reader->waits);
    if (receiver->expected == 0)
        return receive_stop(receiver, RESULT_OK);
    const enum result result = receive_store(receiver);

    if (result != RESULT_OK)
        return receive_stop(receiver, result);
    receiver->expected++;
    receive_acknowledge(receiver);
    return LISTEN;
}

/*
 * A duplicate means that our ACK was lost, and then it needs another. But if a
 * request of ours caused it, the sender has had its ACK, and would take a
 * second for the next block's. Silence shows that the sender really is waiting.
 */
static enum state hold_ack(struct receiver *receiver)
{
    if (++receiver->attempt.duplicates > receiver->stream->settings->retries)
        return receive_stop(receiver, RESULT_OUT_OF_STEP);
    receiver->attempt.ack_held = true;
    receiver->listen_until = hold_until(receiver);
    return LISTEN;
}

/* A header or an EOT also needs the prompt that followed its first ACK. */
static enum state send_held_ack(struct receiver *receiver)
{
    receiver->attempt.ack_held = false;
    receiver->duplicates_due = 0;
    if (receiver->expected == 0)
        receive_reply(receiver, ACK);
    else
        receive_acknowledge(receiver);
    return receiver->expected <= 1 ? ASK : LISTEN;
}

static enum state stop_at_damage(struct receiver *receiver, enum result result)
{
    return receive_stop(receiver, receiver->attempt.closing_header_damaged
                                      ? RESULT_BATCH_UNCLOSED
                                      : result);
}

static enum state refuse(struct receiver *receiver)
{
    const struct stream *stream = receiver->stream;
    const struct frame *frame = &receiver->frame;
    struct waits *waits = &receiver->reader.waits;

    /* Only a whole copy of the right block shows that the sender now waits. */
    if (frame->trouble != TROUBLE_BAD_CHECK ||
        !frame_numbered(frame, receiver->expected))
        receiver->attempt.duplicates_expected++;
    if (!stream->peer_seen)
        return stream_now(stream) < receiver->give_up_at ? ASK : GIVE_UP;
    if (is_streaming(receiver))
        return stop_at_damage(receiver, RESULT_STREAM_DAMAGED);
    if (++receiver->attempt.damaged >= stream->settings->retries)
        return stop_at_damage(receiver, RESULT_RETRIES);
    waits->short_blocks += frame->trouble == TROUBLE_SHORT ? 1 : 0;
    waits->lossy = !stream->settings->relaxed;
    notify(receiver, EVENT_RETRY, receiver->expected, frame->trouble);
    receive_restart_timers(receiver);
    return ASK;
}

static enum state time_out(struct receiver *receiver)
{
    struct attempt *attempt = &receiver->attempt;

    if (attempt->eot != EOT_NONE && receiver->got_any_block)
        return JUDGE_LONE_EOT;
    attempt->eot = EOT_NONE;
    if (receiver->stream->end != RESULT_OK)
        return GIVE_UP;
    if (attempt->ack_held)
        return SEND_HELD_ACK;
    if (stream_now(receiver->stream) >= receiver->give_up_at)
        return GIVE_UP;
    attempt->duplicates_expected++;
    if (!receiver->got_any_block) {
        receiver->unheeded_prompts++;
        return ASK;
    }
    receiver->reader.waits.timeouts++;
    if (!is_streaming(receiver))
        notify(receiver, EVENT_RETRY, receiver->expected, TROUBLE_TIMEOUT);
    return ASK;
}

enum result receive_run(struct receiver *receiver)
{
    static enum state (*const step[])(struct receiver *) = {
        [ASK] = ask,
        [LISTEN] = listen,
        [JUDGE_BLOCK] = judge_block,
        [JUDGE_DAMAGE] = judge_damage,
        [SKIP_NOISE] = skip_noise,
        [STORE] = store,
        [HOLD_ACK] = hold_ack,
        [SEND_HELD_ACK] = send_held_ack,
        [REFUSE] = refuse,
        [TIME_OUT] = time_out,
        [GIVE_UP] = receive_give_up,
        [QUESTION_EOT] = receive_question_eot,
        [JUDGE_LONE_EOT] = receive_judge_lone_eot,
        [FINISH] = receive_finish,
    };

    for (enum state state = ASK; state != DONE; state = step[state](receiver)) {
        const enum result end = receiver->stream->end;

        /* What came before the line closed still counts. */
        if (end != RESULT_OK && end != RESULT_LINE_CLOSED)
            return end;
    }
    return receiver->result;
}
