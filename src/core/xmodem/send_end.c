/* How the sender ends a file, and a batch. */
#include <string.h>

#include "core/output.h"
#include "core/xmodem/send.h"

/* lrzsz takes a second to acknowledge EOT, and some devices take two. */
#define END_WAIT (3 * SECOND)
/* Well under the 3 s after which a receiver stops waiting for a second EOT. */
#define EOT_LAG_MAX (500 * MILLISECOND)
/* The same for a slow receiver. */
#define SLOW_EOT_LAG_MAX (2500 * MILLISECOND)

enum {
    END_SILENCES = 4,
    HIDDEN_BLOCKS_MAX = HIDDEN_QUEUE_MAX / DATA_LARGE
};

/* For one EOT's answer. A stream may still be queued where we cannot see it. */
static micros end_wait(const struct sender *sender)
{
    const struct settings *settings = sender->stream->settings;
    const size_t hidden =
        sender->streaming && sender->stream->link->baud == 0
            ? (size_t)earlier((micros)sender->block.number, HIDDEN_BLOCKS_MAX)
            : 0;

    if (may_be_behind(sender))
        return later(END_WAIT, reply_wait(settings));
    if (!settings->relaxed && !sender->streaming)
        return later(END_WAIT, settings->timeout * 3 / 10);
    return later(END_WAIT, settings->timeout) +
           wire_time(HIDDEN_BAUD, hidden * BLOCK_MAX) / END_SILENCES;
}

/* In a batch, the next prompt shows that the ACK before it was EOT's. */
static bool is_prompt_next(const struct sender *sender, micros until)
{
    if (!sender->stream->settings->batch || sender->replies_outstanding == 0)
        return false;
    const int next = stream_peek(sender->stream, until);

    return next == PROMPT_CRC || (next == NAK && sender->nak_is_prompt);
}

/*
 * While a second reply is missing, an ACK may be that one and not EOT's. So a
 * later reply replaces it.
 */
static enum reply await_end_reply(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    const micros wait = end_wait(sender);
    enum reply reply =
        listen_for_reply(&sender->listener,
                         later(stream->drained_at, stream_now(stream)) + wait);

    while (reply == REPLY_ACK) {
        const micros until = may_be_behind(sender)
                                 ? stream->heard_at + wait
                                 : timing_due_if_one_behind(&sender->timing);

        if (is_prompt_next(sender, until))
            return REPLY_ACK;
        reply = send_listen_for_outstanding(sender, until);
        if (reply == REPLY_NONE || stream->end == RESULT_LINE_CLOSED)
            return REPLY_ACK;
    }
    return reply;
}

/*
 * Likewise a NAK may be for the last block. It was, if an ACK follows unasked:
 * then the receiver has taken our EOT without that block.
 */
static enum result check_first_refusal(struct sender *sender)
{
    const micros lag = may_be_behind(sender) ? SLOW_EOT_LAG_MAX : EOT_LAG_MAX;
    const enum reply reply =
        listen_for_reply(&sender->listener, sender->stream->heard_at + lag);

    if (reply == REPLY_ACK)
        return RESULT_LAST_DATA_REFUSED;
    return reply == REPLY_CANCEL ? RESULT_CANCELLED : RESULT_OK;
}

static enum result acknowledged(const struct sender *sender, bool one_eot)
{
    if (one_eot && signs_nak_was_for_eot(sender))
        return RESULT_ENDED_EARLY;
    return signs_last_ack_repeats(sender, one_eot) ? RESULT_ACK_REPEATED
                                                   : RESULT_OK;
}

/*
 * A device that is printing has moved on, and would read EOT as ^D. In a
 * stream, a second EOT's ACK would seem to confirm the next file.
 */
static bool may_repeat_unasked(const struct sender *sender)
{
    return !sender->stream->settings->no_resend && !sender->streaming &&
           sender->listener.printed_at < sender->stream->sent_at;
}

static enum result unanswered(const struct sender *sender)
{
    const enum result end = sender->stream->end;

    /* In a stream nothing has been acknowledged yet. */
    if (end != RESULT_OK && (end != RESULT_LINE_CLOSED || sender->streaming))
        return end;
    if (sender->streaming)
        return RESULT_SILENCE;
    return signs_ack_was_for_eot(sender) ? RESULT_ACK_MISTIMED
                                         : RESULT_UNCONFIRMED;
}

enum result send_end(struct sender *sender, uint8_t mark)
{
    struct stream *stream = sender->stream;
    /*
     * With no resend to explain it, an early ACK was for a 0x04 in the block.
     */
    const unsigned silences_allowed =
        sender->ack_was_early && !sender->timing.resent ? 1 : END_SILENCES;
    unsigned silences = 0;
    unsigned refusals = 0;

    stream_pause(stream, stream->settings->block_delay);
    enum reply reply = listen_discard(&sender->listener);

    if (reply == REPLY_NONE)
        output_byte(stream, mark);
    while (reply != REPLY_CANCEL && reply != REPLY_LINE_ENDED) {
        const bool in_doubt =
            silences + refusals == 0 && sender->replies_outstanding > 0;

        reply = await_end_reply(sender);
        if (reply == REPLY_ACK)
            return acknowledged(sender, silences + refusals == 0);
        const bool refused = is_refusal(reply);
        const enum result result =
            in_doubt && refused ? check_first_refusal(sender) : RESULT_OK;

        if (result != RESULT_OK)
            return result;
        /* Even endless NAKs leave every block acknowledged, so they give 6. */
        if (refused ? ++refusals > stream->settings->retries
                    : ++silences == silences_allowed)
            break;
        if (refused || (reply == REPLY_NONE && may_repeat_unasked(sender))) {
            stream_pause(stream, stream->settings->block_delay);
            output_byte(stream, mark);
        }
    }
    return reply == REPLY_CANCEL ? RESULT_CANCELLED : unanswered(sender);
}

enum result send_closing_header(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    /* On a lossy line the receiver may take its time to ask again. */
    micros wait = sender->timing.resent
                      ? later(END_WAIT, stream->settings->timeout)
                      : END_WAIT;
    enum reply reply = REPLY_NAK;

    /* barebox does not acknowledge it in a stream. */
    if (sender->streaming)
        wait = stream_quiet(stream);
    memset(sender->bytes + BLOCK_HEAD, 0, DATA_SMALL);
    sender->block = (struct outgoing){.data_size = DATA_SMALL};
    while (is_refusal(reply) &&
           sender->block.tries < stream->settings->retries) {
        const enum result result = send_transmit(sender);

        if (result != RESULT_OK)
            return result;
        reply = listen_for_reply(&sender->listener, stream->drained_at + wait);
    }
    return listen_result(&sender->listener, reply);
}
