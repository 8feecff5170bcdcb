/*
 * This file holds the sender's state machine, which delivers a YMODEM header or
 * the data of one file. A stream is a YMODEM-g transfer.
 *
 * state         event                              action    next state
 * NEXT_BLOCK    the file has more data                       TRANSMIT
 *               the file has no more data                    RECHECK_LAST
 *               the file is empty                            DONE
 * TRANSMIT      not in a stream                    block     AWAIT_REPLY
 *               in a stream                        block     DELIVERED
 * AWAIT_REPLY   ACK                                          DELIVERED
 *               ACK, and another copy may get one            AWAIT_SECOND
 *               a late ACK, after any resend                 AWAIT_SECOND
 *               NAK or C                                     REFUSED
 *               silence; other bytes are ignored             TIMED_OUT
 * REFUSED       tries are left                               TRANSMIT
 *               the same, at every third 1K copy             LET_CLEAR
 * LET_CLEAR     any reply, or silence                        TRANSMIT
 * TIMED_OUT     time and tries are left                      TRANSMIT
 *               only time is left, or --no-resend            AWAIT_REPLY
 *               the device has printed too much              AWAIT_REPLY
 *               the device has echoed the block    fail      DONE
 * AWAIT_SECOND  any reply                          drop it   AWAIT_SECOND
 *               a short silence                              DELIVERED
 * DELIVERED     data                               progress  NEXT_BLOCK
 *               a header                                     DONE
 * RECHECK_LAST  no earlier reply is outstanding              DONE
 *               the block had two copies in flight           DONE
 *               ACK                                drop it   RECHECK_LAST
 *               NAK or C                                     REFUSED
 *               a short silence, or --no-resend              DONE
 *
 * In AWAIT_REPLY, a reply that comes too early is replaced by any later reply;
 * send_timing.h explains why. A cancel, and any event that is not listed, end
 * in a failure. send_files.c handles the prompts, and send_end.c sends EOT.
 */
#include "core/xmodem/send.h"

/*
 * A late prompt may cross a block that we sent without waiting for that prompt.
 * The block's ACK is then given this long to follow.
 */
#define LATE_PROMPT_WAIT SECOND
/* This outlasts the second of silence after which lrzsz asks again. */
#define CLEAR_WAIT (2 * SECOND)
/* An ACK that is this much later than usual suggests that the line stalled. */
#define STALL_MIN (250 * MILLISECOND)
/* No known receiver has a timeout shorter than this. */
#define TIMEOUT_MIN (900 * MILLISECOND)

enum {
    /*
     * The Marvell ROM prints for seconds before its ACK, so text extends the
     * wait for a reply, up to this many timeouts.
     */
    TEXT_TIMEOUTS = 6,
    NAKS_TO_SWITCH_CHECK = 3,
    REFUSALS_TO_CLEAR = 3,
    /*
     * A device may print its log after each ACK, so the usual length of that
     * log is not known until the second block has been answered.
     */
    BLOCKS_TO_LEARN_LOG = 2,
    /* A stall can hold back this many NAKs, on top of one for each copy. */
    SPARE_NAKS_MAX = 10
};

enum state {
    NEXT_BLOCK,
    TRANSMIT,
    AWAIT_REPLY,
    REFUSED,
    LET_CLEAR,
    TIMED_OUT,
    AWAIT_SECOND,
    DELIVERED,
    RECHECK_LAST,
    DONE
};

static enum state stop(struct sender *sender, enum result result)
{
    sender->result = result;
    return DONE;
}

static bool is_prompt(const struct sender *sender, enum reply reply)
{
    return reply == REPLY_C || (reply == REPLY_NAK && sender->nak_is_prompt);
}

static enum state next_block(struct sender *sender)
{
    struct block_fill fill;

    if (!packetizer_next(&sender->packetizer, sender->bytes + BLOCK_HEAD,
                         &fill))
        return stop(sender, RESULT_FILE_FAILED);
    if (fill.used == 0)
        return sender->block.number > 0 ? RECHECK_LAST
                                        : stop(sender, RESULT_OK);
    sender->block = (struct outgoing){.number = sender->block.number + 1,
                                      .data_size = fill.data_size,
                                      .unreported = fill.used};
    return TRANSMIT;
}

enum result send_abandon_stream(struct sender *sender)
{
    stream_discard_output(sender->stream);
    return RESULT_RECEIVER_GONE;
}

enum result send_transmit(struct sender *sender)
{
    struct stream *stream = sender->stream;
    struct outgoing *block = &sender->block;
    const size_t length = block_add_framing(
        sender->bytes, (uint8_t)block->number, block->data_size, sender->check);

    stream_pause(stream, stream->settings->block_delay);
    const enum reply pending = listen_discard(&sender->listener);

    if (pending != REPLY_NONE)
        return listen_result(&sender->listener, pending);
    if (listen_must_abandon(&sender->listener))
        return send_abandon_stream(sender);
    /*
     * The blocks of a stream are never acknowledged, so all of them are kept
     * for echo detection. Otherwise only the current block is kept.
     */
    if (!sender->streaming)
        data_echo_keep_last(&stream->data_echo, 0);
    if (block->number > 0)
        data_echo_note_sent(&stream->data_echo, sender->bytes, length);
    stream_write(stream, (struct event){.kind = EVENT_PACKET_SENT,
                                        .bytes = sender->bytes,
                                        .length = length,
                                        .packet = block_describe(
                                            sender->bytes, length,
                                            block->number, sender->check)});
    block->tries++;
    block->naks_before = sender->listener.naks;
    timing_note_block(&sender->timing, length);
    signs_note_copy(&sender->signs);
    return stream->end;
}

/*
 * grblHAL, which speaks only YMODEM, lets its one-second timer run on while it
 * writes a block. So a NAK comes right behind the ACK of a slow write. That NAK
 * does not refuse the block that we have just sent, and is no sign of damage.
 */
static void drop_trailing_nak(struct sender *sender)
{
    struct stream *stream = sender->stream;
    const struct timing *timing = &sender->timing;

    if (stream->settings->batch && timing->last_lag > TIMEOUT_MIN &&
        stream->heard_at == timing->last_ack_at &&
        stream_peek(stream, timing_deadline_for_trailing_byte(timing)) == NAK)
        stream_hear(stream, 0);
}

static enum state transmit(struct sender *sender)
{
    const enum result result = send_transmit(sender);

    if (result != RESULT_OK)
        return stop(sender, result);
    if (sender->streaming)
        return DELIVERED;
    drop_trailing_nak(sender);
    return AWAIT_REPLY;
}

/*
 * Returns the time until which a later reply would replace this reply, or 0 if
 * this reply is final.
 */
static micros replaceable_until(const struct sender *sender, enum reply reply)
{
    const struct stream *stream = sender->stream;

    /*
     * The reply that follows a header's ACK is the prompt for the data, and
     * must not replace the ACK.
     */
    if (reply == REPLY_ACK && sender->block.number == 0)
        return 0;
    if (sender->unprompted && is_prompt(sender, reply))
        return later(stream->heard_at, stream->drained_at) + LATE_PROMPT_WAIT;
    if (timing_is_early(&sender->timing, stream->heard_at))
        return timing_deadline_after_early_reply(&sender->timing,
                                                 reply == REPLY_ACK);
    /*
     * The VisionFive 2's ROM answers one damaged block with up to 130 NAKs. If
     * we resent before they had ended, the rest would seem to refuse that copy.
     */
    if (reply == REPLY_NAK && sender->listener.nak_in_burst)
        return stream->heard_at + stream_quiet_time(stream);
    /*
     * Even a timely NAK may be noise or a stale reply, with the true ACK just
     * behind it.
     */
    const uint32_t baud = stream->link->baud;

    return reply == REPLY_NAK
               ? stream->heard_at + wire_time(baud > 0 ? baud : HIDDEN_BAUD, 3)
               : 0;
}

/*
 * Replaces sender->reply with any later reply for as long as it may be stale.
 * Returns the time at which the final reply was heard.
 */
static micros confirm_reply(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const micros limit = stream->drained_at + stream->settings->timeout;

    for (;;) {
        const micros heard_at = stream->heard_at;

        if (ends_transfer(sender->reply))
            return heard_at;
        const micros until = replaceable_until(sender, sender->reply);
        const enum reply next = heard_at <= earlier(until, limit)
                                    ? listen_for_reply(&sender->listener, until)
                                    : REPLY_NONE;

        if (next == REPLY_NONE)
            return heard_at;
        sender->reply = next;
    }
}

static enum state await_reply(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const struct settings *settings = stream->settings;
    struct listener *listener = &sender->listener;
    const micros wait = earlier(
        reply_wait(settings), silence_limit(settings) - sender->block.silence);
    const micros start = stream_sent_by(stream);

    sender->reply = listen_through_text(
        listener, start + wait, start + TEXT_TIMEOUTS * settings->timeout);
    sender->block.silence =
        sender->reply == REPLY_NONE ? sender->block.silence + wait : 0;
    if (sender->reply == REPLY_NONE)
        return TIMED_OUT;
    const micros heard_at = confirm_reply(sender);

    signs_note_reply(sender, heard_at);
    sender->got_first_reply = true;
    sender->unprompted = false;
    if (is_refusal(sender->reply))
        return REFUSED;
    if (sender->reply != REPLY_ACK)
        return stop(sender, listen_result(listener, sender->reply));
    /*
     * A bare-metal Raspberry Pi loader NAKs each byte of a 1K block, and then
     * ACKs the first 0x04 in it as EOT. After a resend the NAKs may instead be
     * the rest of a burst that refused the earlier copy, so they are no proof.
     */
    sender->signs.ack_after_naks = listener->naks - sender->block.naks_before >
                                   sender->block.tries + SPARE_NAKS_MAX;
    if (sender->signs.ack_after_naks && sender->block.tries == 1)
        return stop(sender, RESULT_ACK_AFTER_NAKS);
    /* A stall may have held back the replies to earlier copies too. */
    const bool stalled =
        sender->resent && timing_delay(&sender->timing, heard_at) > STALL_MIN;

    sender->got_first_ack = true;
    sender->ack_was_early = timing_note_ack(&sender->timing, heard_at);
    return sender->block.may_get_two_replies || stalled ? AWAIT_SECOND
                                                        : DELIVERED;
}

/*
 * Chooses the check for the next copy. The prompt that we started on may have
 * been noise, or long out of date. So until the first ACK, the check changes
 * after every three NAKs.
 *
 * A receiver that prompted with C may still want the CRC, and be sending NAKs
 * only because of noise. Some receivers give up at their fifth error, so the
 * second of every three checksum copies is sent with a CRC instead.
 */
static void reconsider_check(struct sender *sender)
{
    if (sender->reply == REPLY_C) {
        sender->check_asked = CHECK_CRC;
        sender->naks = 0;
    } else {
        sender->naks++;
    }
    const bool tries_other = sender->naks / NAKS_TO_SWITCH_CHECK % 2 == 1;
    const bool in_middle = sender->naks % NAKS_TO_SWITCH_CHECK == 1;

    if (sender->check_asked == CHECK_CRC)
        sender->check = tries_other && !in_middle ? CHECK_SUM : CHECK_CRC;
    else
        sender->check = tries_other ? CHECK_CRC : CHECK_SUM;
    sender->nak_is_prompt |= sender->check == CHECK_SUM;
}

static void note_resend(struct sender *sender, enum trouble trouble,
                        bool first_may_arrive)
{
    sender->resent = true;
    sender->block.may_get_two_replies |= first_may_arrive;
    sender->replies_outstanding += first_may_arrive ? 1 : 0;
    stream_notify(
        sender->stream,
        (struct event){.kind = EVENT_RETRY,
                       .packet = block_describe(NULL, 0, sender->block.number,
                                                sender->check),
                       .trouble = trouble});
}

static enum state refused(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const struct settings *settings = stream->settings;
    const struct outgoing *block = &sender->block;
    /*
     * If the receiver sent this request because its timer ran out, the request
     * may have crossed the block on the line, and the block may yet get an ACK.
     */
    const bool crossed =
        (block->number <= 1 && is_prompt(sender, sender->reply)) ||
        timing_delay(&sender->timing, stream->heard_at) > TIMEOUT_MIN;

    if (sender->reply == REPLY_C && block->number > 1) {
        /*
         * The C may be the prompt of a board that has rebooted. The block
         * number has wrapped to 0 or 1, so that board would take this block for
         * its first.
         */
        if ((uint8_t)block->number <= 1 && !sender->refuses_with_c)
            return stop(sender, RESULT_RESTARTED);
        sender->refuses_with_c = true;
    }
    if (block->tries >= settings->retries)
        return stop(sender, RESULT_RETRIES);
    if (!sender->got_first_ack && settings->check_plan == ASK_CRC_THEN_SUM)
        reconsider_check(sender);
    note_resend(sender, TROUBLE_REFUSED, crossed);
    return !crossed && block->data_size == DATA_LARGE &&
                   block->tries % REFUSALS_TO_CLEAR == 0
               ? LET_CLEAR
               : TRANSMIT;
}

/*
 * When lrzsz misses an STX, it skips 1,000 bytes and sends NAK while the block
 * is still arriving. Only a pause before the next copy brings lrzsz back into
 * step.
 */
static enum state let_clear(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const enum reply reply = listen_for_reply(
        &sender->listener,
        later(stream->drained_at, stream->heard_at) + CLEAR_WAIT);
    const enum result result = listen_result(&sender->listener, reply);

    return result == RESULT_OK ? TRANSMIT : stop(sender, result);
}

static enum state timed_out(struct sender *sender)
{
    const struct settings *settings = sender->stream->settings;
    const bool never_heard = settings->no_prompt && !sender->got_first_reply;

    /*
     * An ACK after a run of NAKs, and then silence, mean that the Raspberry Pi
     * loader took the previous block for the end and has started the image.
     */
    if (sender->signs.ack_after_naks)
        return stop(sender, RESULT_ACK_AFTER_NAKS);
    if (sender->stream->data_echo.is_suspected)
        return stop(sender, RESULT_RECEIVER_GONE);
    if (sender->block.silence >= silence_limit(settings))
        return stop(sender, never_heard ? RESULT_NO_PEER : RESULT_SILENCE);
    if (settings->no_resend || sender->block.tries >= settings->retries)
        return AWAIT_REPLY;
    /* A board that has restarted would read the copy at its console. */
    if (listen_printed_too_much(&sender->listener, sender->block.tries,
                                sender->block.number <= BLOCKS_TO_LEARN_LOG)) {
        if (!sender->block.resend_withheld)
            stream_notify(sender->stream,
                          (struct event){.kind = EVENT_RESEND_WITHHELD});
        sender->block.resend_withheld = true;
        return AWAIT_REPLY;
    }
    timing_note_timeout(&sender->timing);
    note_resend(sender, TROUBLE_TIMEOUT, true);
    return TRANSMIT;
}

/* Returns a reply to some earlier copy, or REPLY_NONE. */
static enum reply listen_for_outstanding(struct sender *sender, micros until)
{
    if (stream_now(sender->stream) > until)
        return REPLY_NONE;
    const enum reply reply = listen_for_reply(&sender->listener, until);

    /*
     * A prompt follows a header's ACK however many copies were sent. Record the
     * prompt, so that the caller does not wait for it again.
     */
    if (sender->block.number == 0 && is_prompt(sender, reply))
        sender->block.prompt_heard = true;
    /* A NAK may come from the receiver's timer, so only an ACK is counted. */
    if (reply == REPLY_ACK && sender->replies_outstanding > 0)
        sender->replies_outstanding--;
    return reply;
}

static enum state await_second(struct sender *sender)
{
    const enum reply reply = listen_for_outstanding(
        sender, timing_deadline_for_other_copy(&sender->timing));

    if (ends_transfer(reply))
        return stop(sender, listen_result(&sender->listener, reply));
    if (reply == REPLY_ACK)
        timing_note_ack(&sender->timing, sender->stream->heard_at);
    return reply == REPLY_NONE ? DELIVERED : AWAIT_SECOND;
}

static enum state delivered(struct sender *sender)
{
    struct outgoing *block = &sender->block;

    if (!sender->streaming)
        data_echo_keep_last(&sender->stream->data_echo, 0);
    if (block->number == 0)
        return stop(sender, RESULT_OK);
    if (block->unreported > 0) {
        packetizer_note_delivered(&sender->packetizer, block->data_size,
                                  block->tries - 1);
        stream_notify(sender->stream,
                      (struct event){.kind = EVENT_PROGRESS,
                                     .length = block->unreported});
    }
    block->unreported = 0;
    return NEXT_BLOCK;
}

/*
 * Listens once more after the last block. If a second reply is still
 * outstanding, we may have taken it for the ACK of a later block. In that case
 * the true reply to the last block has yet to come.
 */
static enum state recheck_last(struct sender *sender)
{
    if (sender->replies_outstanding == 0 ||
        sender->stream->settings->no_resend ||
        sender->block.may_get_two_replies)
        return stop(sender, RESULT_OK);
    sender->reply = listen_for_outstanding(
        sender, timing_deadline_if_one_behind(&sender->timing));
    if (is_refusal(sender->reply))
        return REFUSED;
    if (sender->reply != REPLY_ACK)
        return stop(sender, listen_result(&sender->listener, sender->reply));
    timing_note_ack(&sender->timing, sender->stream->heard_at);
    return RECHECK_LAST;
}

static enum result run(struct sender *sender, enum state state)
{
    static enum state (*const step[])(struct sender *) = {
        [NEXT_BLOCK] = next_block,     [TRANSMIT] = transmit,
        [AWAIT_REPLY] = await_reply,   [REFUSED] = refused,
        [LET_CLEAR] = let_clear,       [TIMED_OUT] = timed_out,
        [AWAIT_SECOND] = await_second, [DELIVERED] = delivered,
        [RECHECK_LAST] = recheck_last,
    };

    while (state != DONE)
        state = step[state](sender);
    return sender->result;
}

enum result send_header(struct sender *sender, size_t data_size)
{
    sender->block = (struct outgoing){.data_size = data_size};
    return run(sender, TRANSMIT);
}

enum result send_data(struct sender *sender)
{
    sender->packetizer.source_ended = false;
    signs_reset(sender);
    const enum result result = run(sender, NEXT_BLOCK);

    if (result == RESULT_OK)
        signs_count_acks(sender);
    return result;
}
