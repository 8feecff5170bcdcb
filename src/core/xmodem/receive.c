/*
 * This file holds the receiver's state machine. The states that end a file are
 * in receive_end.c. A lone EOT is an EOT with no other bytes straight after it,
 * and a stream is a YMODEM-g transfer.
 *
 * state           event                             action  next state
 * ASK             always                            request LISTEN
 * LISTEN          a valid block                             JUDGE_BLOCK
 *                 a damaged block                           JUDGE_DAMAGE
 *                 the late rest of a short block            LISTEN
 *                 a second lone EOT                         FINISH
 *                 EOT and more, before any block            SKIP_NOISE
 *                 any other EOT                             QUESTION_EOT
 *                 SOH after a whole file and EOT            FINISH
 *                 text or junk                              SKIP_NOISE
 *                 silence, or the line closed               TIME_OUT
 * JUDGE_BLOCK     the expected block                        STORE
 *                 a duplicate of the previous block         HOLD_ACK
 *                 the previous number, other data           REFUSE
 * JUDGE_DAMAGE    a vote repairs the block                  JUDGE_BLOCK
 *                 otherwise                                 REFUSE
 * SKIP_NOISE      text after a lone EOT                     JUDGE_LONE_EOT
 *                 junk after a lone EOT                     QUESTION_EOT
 *                 the deadline has passed                   TIME_OUT
 *                 otherwise                                 LISTEN
 * STORE           a header                                  DONE
 *                 data                              ACK     LISTEN
 * HOLD_ACK        not too many duplicates                   LISTEN
 * SEND_HELD_ACK   for data                          ACK     LISTEN
 *                 for a header or an EOT            ACK     ASK
 * REFUSE          tries and time are left                   ASK
 *                 no sender has appeared in time            GIVE_UP
 * TIME_OUT        after a block and an EOT                  JUDGE_LONE_EOT
 *                 an ACK is held                            SEND_HELD_ACK
 *                 time is left                              ASK
 *                 no time left, or the line closed          GIVE_UP
 * QUESTION_EOT    between files, a lone EOT                 HOLD_ACK
 *                 otherwise, if a header is next            SKIP_NOISE
 *                 two or more EOTs among text               FINISH
 *                 a lone EOT at the known size,             FINISH
 *                   in XMODEM or in a stream
 *                 any other EOT in a file           NAK     LISTEN
 * JUDGE_LONE_EOT  the EOT was clean, the size is            FINISH
 *                   known, or a block is missing
 * FINISH          no data is missing                commit  DONE
 *
 * The request is C, G or NAK. A stream's blocks get neither ACK nor NAK.
 * GIVE_UP, a cancel, and any event that is not listed end in a failure. The
 * caller sends the ACK of a header, and that of the EOT that finishes a file.
 */
#include "core/xmodem/receive.h"

#include <string.h>

/* The ACK of an expected duplicate is held back for this long. */
#define HOLD SECOND
/* On a lossy line the ACK is held long enough to outlast a stall. */
#define HOLD_LOSSY (3 * SECOND)

enum {
    CRC_PROMPTS = 4,
    /* Some senders change their check after this many NAKs of block 1. */
    NAKS_THAT_CHANGE_CHECK = 3,
    /*
     * A block of a text file that has lost its head looks like console text, so
     * this much text counts as a block that may have been missed.
     */
    TEXT_LIKE_BLOCK = DATA_SMALL - 8,
    /*
     * No more than this many duplicates in a row go without an ACK. Otherwise a
     * sender with a short timeout could use up all its tries on them.
     */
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
 * Chooses the byte that asks for a header or for block 1. Once that block has
 * arrived damaged, the byte is mostly NAK, because some senders ignore a C, or
 * give up at a C, after they have begun. Every third request is still a C, so
 * that the sender does not change its check.
 */
static uint8_t choose_prompt(struct receiver *receiver)
{
    struct attempt *attempt = &receiver->attempt;

    if (is_streaming(receiver))
        return PROMPT_STREAM;
    if (!receiver->got_any_block &&
        receiver->unanswered_prompts >= CRC_PROMPTS &&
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

/* Updates the measurements and flags that do not depend on the next state. */
static void note_frame(struct receiver *receiver, const struct frame *frame)
{
    struct attempt *attempt = &receiver->attempt;
    struct waits *waits = &receiver->reader.waits;

    if (frame->length > 0 && receiver->measuring_round_trip) {
        waits->round_trip =
            later(waits->round_trip, frame->began_at - receiver->replied_at);
        receiver->measuring_round_trip = false;
    }
    /* The sender has sent something new, so it is not waiting for the ACK. */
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

    /*
     * When ST's IAP is one reply ahead, it sends the next header after a single
     * EOT, instead of repeating the EOT that we refused.
     */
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

static bool has_previous_number(const struct receiver *receiver)
{
    return receiver->expected > 0 &&
           frame_has_number(&receiver->frame, receiver->expected - 1);
}

static enum state judge_block(struct receiver *receiver)
{
    struct frame *frame = &receiver->frame;
    struct attempt *attempt = &receiver->attempt;

    stream_note_peer(receiver->stream);
    attempt->eot = EOT_NONE;
    if (frame_has_number(frame, receiver->expected))
        return STORE;
    if (!receiver->got_any_block &&
        (frame_has_number(frame, 0) || frame_has_number(frame, 1)))
        return receive_stop(receiver, RESULT_OTHER_PROTOCOL);
    if (!has_previous_number(receiver))
        return receive_stop(receiver, RESULT_OUT_OF_STEP);
    /*
     * The check does not cover the block number, so damage to both the number
     * and its complement can make a new block look like a duplicate.
     */
    if (frame->length != receiver->previous_length ||
        memcmp(frame->bytes, receiver->previous, frame->length) != 0) {
        frame->trouble = TROUBLE_BAD_START;
        attempt->maybe_missed_block = true;
        return REFUSE;
    }
    /*
     * The sender is still repeating the previous block, so any damaged input
     * before this duplicate was also a copy of that block.
     */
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
    if (!has_previous_number(receiver))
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
     * A block with a valid checksum suggests an old sender that takes any byte
     * as its prompt, so fall back to the checksum sooner. A checksum of zero is
     * no evidence, since a run of zeros passes whichever check the sender uses.
     */
    if (block_valid(frame->bytes, frame->length, CHECK_SUM) &&
        frame->bytes[frame->length - 1] != 0)
        receiver->unanswered_prompts += CRC_PROMPTS / 2;
    const size_t repaired =
        vote_add(&receiver->vote, frame->bytes, frame->length,
                 (uint8_t)receiver->expected);

    if (repaired == 0)
        return REFUSE;
    frame->length = repaired;
    /* The sender may already be sending another copy. */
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
    /*
     * The noise may be a damaged EOT, and the sender would take the held ACK
     * for the reply to that EOT. So the hold starts again.
     */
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
    /*
     * Duplicates that were expected earlier may still arrive, so half of their
     * count is carried over.
     */
    const unsigned due =
        receiver->duplicates_due / 2 + receiver->attempt.duplicates_expected;

    receiver->got_any_block = true;
    /*
     * The first block normally settles which check is in use. But a CRC block
     * of zeros that has lost a byte is also a valid checksum block, so a
     * checksum of zero leaves the question open.
     */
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
 * Handles a duplicate of the previous block.
 *
 * A duplicate usually means that our ACK was lost, and then the sender needs
 * another ACK. But our own requests cause duplicates too. A NAK or C does not
 * say which block it means, so a request that crosses a block on the line makes
 * the sender repeat a block that is about to arrive intact:
 *
 *      sender                            receiver
 *   1  sends block 5; the line stalls
 *   2                                    times out, and sends NAK
 *   3  reads the NAK, and resends 5      gets block 5, and sends ACK
 *   4  reads the ACK, and sends 6        gets the duplicate of block 5
 *
 * At step 4 the sender already has its ACK for block 5. It would take a second
 * ACK as the reply to block 6, and would go on even if block 6 arrived damaged.
 * So such a duplicate must get no ACK.
 *
 * The two kinds of duplicate look the same, so attempt.duplicates_expected
 * counts the requests that may have crossed a block, and store() moves that
 * count to duplicates_due when the block arrives. While duplicates_due is 0, a
 * duplicate is acknowledged without a wait. Otherwise its ACK is held back. If
 * the sender goes on, as it does with block 6 above, note_frame() discards the
 * held ACK. If the line stays silent, the sender really is waiting, and
 * send_held_ack() sends the ACK.
 */
static enum state hold_ack(struct receiver *receiver)
{
    if (++receiver->attempt.duplicates > receiver->stream->settings->retries)
        return receive_stop(receiver, RESULT_OUT_OF_STEP);
    receiver->attempt.ack_held = true;
    receiver->listen_until = hold_until(receiver);
    return LISTEN;
}

/*
 * A sender that repeats a header or an EOT also needs the prompt that followed
 * the first ACK, so in those cases the next state is ASK.
 */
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

    /*
     * Only a full-length copy of the expected block shows that the sender is
     * now waiting for a reply. After any other damage, our NAK may cross a
     * block.
     */
    if (frame->trouble != TROUBLE_BAD_CHECK ||
        !frame_has_number(frame, receiver->expected))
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
        receiver->unanswered_prompts++;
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

        /* Input that arrived before the line closed is still processed. */
        if (end != RESULT_OK && end != RESULT_LINE_CLOSED)
            return end;
    }
    return receiver->result;
}
