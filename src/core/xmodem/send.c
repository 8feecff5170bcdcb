/*
 * state         event                              action    next state
 * NEXT_BLOCK    the file has more data                       TRANSMIT
 *               it has no more                               RECHECK_LAST
 *               it is empty                                  DONE
 * TRANSMIT                                         block     AWAIT_REPLY
 *               in a stream                        block     DELIVERED
 * AWAIT_REPLY   a reply that comes too early gives way to any later one
 *               ACK                                          DELIVERED
 *               ACK, and another copy went too               AWAIT_SECOND
 *               NAK or C                                     REFUSED
 *               silence; other bytes are ignored             TIMED_OUT
 * REFUSED       tries are left                               TRANSMIT
 * TIMED_OUT     time and tries are left                      TRANSMIT
 *               only time, or --no-resend                    AWAIT_REPLY
 * AWAIT_SECOND  a reply to the other copy          drop it   AWAIT_SECOND
 *               a refusal, and the ACK may be stale          REFUSED
 *               a short silence                              DELIVERED
 *               the same, and the data had timed out         DROP_BACKLOG
 * DROP_BACKLOG  quiet                                        DELIVERED
 * DELIVERED     data                               progress  NEXT_BLOCK
 *               a header                                     DONE
 * RECHECK_LAST  no earlier reply is outstanding              DONE
 *               ACK                                drop it   RECHECK_LAST
 *               NAK or C                                     REFUSED
 *               a short silence, or --no-resend              DONE
 *
 * An event that is not listed is a failure, as a cancel always is. The prompts
 * are in send_files.c, and EOT is in send_end.c.
 */
#include "core/xmodem/send.h"

#include "core/output.h"

/* For the ACK of a block that was on its way when its late prompt went out. */
#define LATE_PROMPT_WAIT SECOND
#define BACKLOG_WAIT SECOND
/* No receiver is known to time out sooner. */
#define TIMEOUT_MIN (900 * MILLISECOND)

enum {
    /* The Marvell ROM prints for seconds. Text may last this many timeouts. */
    TEXT_TIMEOUTS = 6,
    NAKS_TO_SWITCH_CHECK = 3
};

enum state {
    NEXT_BLOCK,
    TRANSMIT,
    AWAIT_REPLY,
    REFUSED,
    TIMED_OUT,
    AWAIT_SECOND,
    DROP_BACKLOG,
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
    struct cut cut;

    if (!cutter_next(&sender->cutter, sender->bytes + BLOCK_HEAD, &cut))
        return stop(sender, RESULT_FILE);
    if (cut.used == 0)
        return sender->block.number > 0 ? RECHECK_LAST
                                        : stop(sender, RESULT_OK);
    sender->block =
        (struct outgoing){.number = sender->block.number + 1,
                          .data_size = cut.data_size,
                          .unreported = cut.used,
                          .ack_may_be_stale = sender->replies_outstanding > 0};
    return TRANSMIT;
}

enum result send_transmit(struct sender *sender)
{
    struct stream *stream = sender->stream;
    struct outgoing *block = &sender->block;
    const size_t length = block_seal(sender->bytes, (uint8_t)block->number,
                                     block->data_size, sender->check);

    stream_pause(stream, stream->settings->block_delay);
    const enum reply pending = listen_discard(&sender->listener);

    if (pending != REPLY_NONE)
        return listen_result(&sender->listener, pending);
    output_write(stream, (struct event){.kind = EVENT_PACKET_SENT,
                                        .bytes = sender->bytes,
                                        .length = length,
                                        .packet = block_describe(
                                            sender->bytes, length,
                                            block->number, sender->check)});
    timing_note_block(&sender->timing, length, block->tries++ > 0);
    sender->tally.copies++;
    return stream->end;
}

static enum state transmit(struct sender *sender)
{
    const enum result result = send_transmit(sender);

    if (result != RESULT_OK)
        return stop(sender, result);
    return sender->streaming ? DELIVERED : AWAIT_REPLY;
}

/*
 * Until when a later reply would replace the one just heard. 0 if it is final.
 */
static micros replaceable_until(const struct sender *sender, enum reply reply)
{
    const struct stream *stream = sender->stream;

    /* After a header's ACK, the next reply is rightly the prompt. */
    if (reply == REPLY_CANCEL || reply == REPLY_LINE_ENDED ||
        (reply == REPLY_ACK && sender->block.number == 0))
        return 0;
    if (sender->uninvited && is_prompt(sender, reply))
        return later(stream->heard_at, stream->drained_at) + LATE_PROMPT_WAIT;
    if (timing_is_early(&sender->timing, stream->heard_at))
        return timing_due_after_early_reply(&sender->timing,
                                            reply == REPLY_ACK);
    /* Even a timely NAK may be a line hit just ahead of the ACK. */
    return reply == REPLY_NAK
               ? stream->heard_at + wire_time(stream->link->baud, 3)
               : 0;
}

/*
 * Replaces a reply that may be stale with any later one. Returns when that
 * came.
 */
static micros confirm_reply(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const micros limit = stream->drained_at + stream->settings->timeout;

    for (;;) {
        const micros heard_at = stream->heard_at;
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
    const micros start = later(stream->drained_at, stream_now(stream));
    const uint64_t count = listener->count;

    sender->reply = listen_through_text(
        listener, start + wait, start + TEXT_TIMEOUTS * settings->timeout);
    sender->block.silence =
        sender->reply == REPLY_NONE ? sender->block.silence + wait : 0;
    if (sender->reply == REPLY_NONE)
        return TIMED_OUT;
    if (sender->reply == REPLY_ACK &&
        signs_garbled_ack_repeated(sender, listener->count - count))
        return stop(sender, RESULT_ACK_REPEATED);
    const micros heard_at = confirm_reply(sender);

    signs_note_reply(sender, heard_at);
    sender->got_first_reply = true;
    sender->uninvited = false;
    if (is_refusal(sender->reply))
        return REFUSED;
    if (sender->reply != REPLY_ACK)
        return stop(sender, listen_result(listener, sender->reply));
    sender->got_first_ack = true;
    sender->ack_was_early = timing_note_ack(&sender->timing, heard_at);
    return sender->block.may_get_two_replies ? AWAIT_SECOND : DELIVERED;
}

/* The prompt that we started on may have been noise, or long out of date. */
static void reconsider_check(struct sender *sender)
{
    if (sender->reply == REPLY_C) {
        sender->check = CHECK_CRC;
        sender->naks = 0;
    } else if (++sender->naks % NAKS_TO_SWITCH_CHECK == 0) {
        sender->check = sender->check == CHECK_CRC ? CHECK_SUM : CHECK_CRC;
    }
    sender->nak_is_prompt |= sender->check == CHECK_SUM;
}

static enum state resend(struct sender *sender, enum trouble trouble,
                         bool first_may_arrive)
{
    sender->block.may_get_two_replies |= first_may_arrive;
    sender->replies_outstanding += first_may_arrive ? 1 : 0;
    stream_notify(
        sender->stream,
        (struct event){.kind = EVENT_RETRY,
                       .packet = block_describe(NULL, 0, sender->block.number,
                                                sender->check),
                       .trouble = trouble});
    return TRANSMIT;
}

static enum state refused(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const struct settings *settings = stream->settings;
    /* A request that a timer sent may have crossed the block on the line. */
    const bool crossed =
        (sender->block.number <= 1 && is_prompt(sender, sender->reply)) ||
        stream->heard_at > stream->drained_at + TIMEOUT_MIN;

    if (sender->block.tries >= settings->retries)
        return stop(sender, RESULT_RETRIES);
    if (!sender->got_first_ack && settings->ask == ASK_CRC_THEN_SUM)
        reconsider_check(sender);
    return resend(sender, TROUBLE_REFUSED, crossed);
}

static enum state timed_out(struct sender *sender)
{
    const struct settings *settings = sender->stream->settings;
    const bool never_heard = settings->no_prompt && !sender->got_first_reply;

    if (sender->block.silence >= silence_limit(settings))
        return stop(sender, never_heard ? RESULT_NO_PEER : RESULT_SILENCE);
    if (settings->no_resend || sender->block.tries >= settings->retries)
        return AWAIT_REPLY;
    sender->timing.resent_unasked = sender->block.timed_out = true;
    return resend(sender, TROUBLE_TIMEOUT, true);
}

enum reply send_listen_for_outstanding(struct sender *sender, micros until)
{
    if (sender->replies_outstanding == 0 || stream_now(sender->stream) > until)
        return REPLY_NONE;
    const enum reply reply = listen_for_reply(&sender->listener, until);

    /* The prompt after a header is due in any case. */
    if (sender->block.number == 0 && is_prompt(sender, reply))
        sender->block.prompt_heard = true;
    else if (reply != REPLY_NONE)
        sender->replies_outstanding--;
    return reply;
}

static enum state await_second(struct sender *sender)
{
    const enum reply reply = send_listen_for_outstanding(
        sender, timing_due_for_other_copy(&sender->timing));

    if (reply == REPLY_CANCEL || reply == REPLY_LINE_ENDED)
        return stop(sender, listen_result(&sender->listener, reply));
    sender->reply = reply;
    if (is_refusal(reply) && sender->block.ack_may_be_stale &&
        !sender->stream->settings->no_resend)
        return REFUSED;
    if (reply == REPLY_ACK)
        timing_note_ack(&sender->timing, sender->stream->heard_at);
    if (reply != REPLY_NONE)
        return AWAIT_SECOND;
    return sender->block.timed_out && sender->block.number > 0 ? DROP_BACKLOG
                                                               : DELIVERED;
}

/* A line that has stalled delivers the receiver's own timeouts in one burst. */
static enum state drop_backlog(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const micros limit = stream_now(stream) + BACKLOG_WAIT;
    enum reply reply = REPLY_ACK;

    while ((reply == REPLY_ACK || is_refusal(reply)) &&
           stream_now(stream) < limit)
        reply = listen_for_reply(&sender->listener,
                                 stream->heard_at + stream_quiet(stream));
    const enum result result = listen_result(&sender->listener, reply);

    return result == RESULT_OK ? DELIVERED : stop(sender, result);
}

static enum state delivered(struct sender *sender)
{
    struct outgoing *block = &sender->block;

    if (block->number == 0)
        return stop(sender, RESULT_OK);
    if (block->unreported > 0) {
        cutter_note_delivered(&sender->cutter, block->data_size,
                              block->tries - 1);
        stream_notify(sender->stream,
                      (struct event){.kind = EVENT_PROGRESS,
                                     .length = block->unreported});
    }
    block->unreported = 0;
    return NEXT_BLOCK;
}

/*
 * A second reply that is still missing may have passed for the ACK of a later
 * block. Then the true reply to the last block is yet to come.
 */
static enum state recheck_last(struct sender *sender)
{
    if (sender->stream->settings->no_resend ||
        sender->block.may_get_two_replies)
        return stop(sender, RESULT_OK);
    sender->reply = send_listen_for_outstanding(
        sender, timing_due_if_one_behind(&sender->timing));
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
        [TIMED_OUT] = timed_out,       [AWAIT_SECOND] = await_second,
        [DROP_BACKLOG] = drop_backlog, [DELIVERED] = delivered,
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
    sender->cutter.source_ended = false;
    signs_reset(sender);
    const enum result result = run(sender, NEXT_BLOCK);

    return result == RESULT_OK && signs_late_ack_repeated(sender)
               ? RESULT_ACK_REPEATED
               : result;
}
