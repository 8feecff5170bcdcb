/* This file ends a file with EOT or ETB, and a batch with an empty header. */
#include <string.h>

#include "core/xmodem/send.h"

/* lrzsz takes a second to acknowledge EOT, and some devices take two. */
#define END_WAIT (3 * SECOND)

enum {
    END_SILENCES = 4,
    /* The longest burst that a device is known to send has 130 NAKs. */
    BURST_NAKS_MAX = 256,
    HIDDEN_BLOCKS_MAX = HIDDEN_QUEUE_MAX / DATA_LARGE
};

/*
 * Returns how long to wait for the reply to one EOT. At an unknown rate, the
 * blocks of a YMODEM-g stream may still be queued where we cannot see them, so
 * their time on the wire is shared among the END_SILENCES waits.
 */
static micros end_wait(const struct sender *sender)
{
    const struct settings *settings = sender->stream->settings;
    const size_t hidden =
        sender->streaming && sender->stream->link->baud == 0
            ? (size_t)earlier((micros)sender->block.number, HIDDEN_BLOCKS_MAX)
            : 0;

    /* END_WAIT is three tenths of the default timeout, and grows with -t. */
    if (!settings->relaxed && !sender->streaming)
        return later(END_WAIT, settings->timeout * 3 / 10);
    return later(END_WAIT, settings->timeout) +
           wire_time(HIDDEN_BAUD, hidden * BLOCK_MAX) / END_SILENCES;
}

/*
 * Returns whether EOT may be repeated without a request. A device that has
 * printed since the last EOT has left its receiver, and would read EOT as ^D.
 * In YMODEM-g, the ACK of a second EOT would seem to confirm the next file.
 */
static bool may_repeat_on_timeout(const struct sender *sender)
{
    return !sender->stream->settings->no_resend && !sender->streaming &&
           sender->listener.printed_at < sender->stream->sent_at;
}

static enum result result_without_ack(struct sender *sender)
{
    const enum result end = sender->stream->end;

    /*
     * In YMODEM-g no block has been acknowledged, so a closed line or silence
     * is a failure. Otherwise either one only leaves the end unconfirmed.
     */
    if (end != RESULT_OK && (end != RESULT_LINE_CLOSED || sender->streaming))
        return end;
    return sender->streaming ? RESULT_SILENCE
                             : signs_judge(sender, false, false);
}

/*
 * Returns whether the reply is the prompt of the next receiver on this line,
 * which would take another EOT for an empty file.
 */
static bool is_new_receiver(const struct sender *sender, enum reply reply)
{
    return reply == REPLY_C && !sender->refuses_with_c &&
           !sender->stream->settings->batch && sender->block.number > 0;
}

/* Waits for a reply, and takes a whole burst of NAKs as one refusal. */
static enum reply await_end_reply(struct sender *sender, micros deadline)
{
    const struct stream *stream = sender->stream;
    enum reply reply = listen_for_reply(&sender->listener, deadline);

    for (unsigned naks = 1; naks < BURST_NAKS_MAX && reply == REPLY_NAK &&
                            sender->listener.nak_in_burst;
         naks++) {
        const enum reply next = listen_for_reply(
            &sender->listener, stream->heard_at + stream_quiet_time(stream));

        if (next == REPLY_NONE)
            break;
        reply = next;
    }
    return reply;
}

enum result send_end(struct sender *sender, uint8_t end_byte)
{
    struct stream *stream = sender->stream;
    unsigned silences = 0;
    unsigned refusals = 0;

    stream_pause(stream, stream->settings->block_delay);
    enum reply reply = listen_discard(&sender->listener);

    if (reply == REPLY_NONE && listen_must_abandon(&sender->listener))
        return send_abandon_stream(sender);
    if (reply == REPLY_NONE)
        stream_write_byte(stream, end_byte);
    while (!ends_transfer(reply)) {
        reply =
            await_end_reply(sender, stream_sent_by(stream) + end_wait(sender));
        if (reply == REPLY_NONE && listen_must_abandon(&sender->listener))
            return send_abandon_stream(sender);
        if (reply == REPLY_ACK) {
            data_echo_keep_last(&stream->data_echo, 0);
            return signs_judge(sender, true, silences + refusals == 0);
        }
        const bool refused = is_refusal(reply);

        /*
         * Every block has been acknowledged, so even endless NAKs only leave
         * the end unconfirmed, which is exit status 6.
         */
        if (is_new_receiver(sender, reply) ||
            (refused ? ++refusals > stream->settings->retries
                     : ++silences == END_SILENCES))
            break;
        if (refused || (reply == REPLY_NONE && may_repeat_on_timeout(sender))) {
            stream_pause(stream, stream->settings->block_delay);
            stream_write_byte(stream, end_byte);
        }
    }
    return reply == REPLY_CANCEL ? RESULT_CANCELLED
                                 : result_without_ack(sender);
}

enum result send_closing_header(struct sender *sender)
{
    const struct stream *stream = sender->stream;
    /* On a lossy line the receiver may take its time to ask again. */
    micros wait =
        sender->resent ? later(END_WAIT, stream->settings->timeout) : END_WAIT;
    enum reply reply = REPLY_NAK;

    /*
     * barebox does not acknowledge the closing header in YMODEM-g, so a full
     * wait would only waste time.
     */
    if (sender->streaming)
        wait = stream_quiet_time(stream);
    memset(sender->bytes + BLOCK_HEAD, 0, DATA_SMALL);
    sender->block = (struct outgoing){.data_size = DATA_SMALL};
    while (is_refusal(reply) &&
           sender->block.tries < stream->settings->retries) {
        const enum result result = send_transmit(sender);

        if (result != RESULT_OK)
            return result;
        reply = await_end_reply(sender, stream->drained_at + wait);
    }
    return listen_result(&sender->listener, reply);
}
