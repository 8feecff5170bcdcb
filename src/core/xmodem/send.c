#include "core/xmodem/send.h"

#include <string.h>

/* lrzsz takes a second to acknowledge EOT, and some devices take two. */
#define END_WAIT (3 * SECOND)
/* For the ACK of a block that was waiting when its late prompt went out. */
#define LATE_PROMPT_WAIT SECOND
/* Well under the 3 s after which a receiver stops waiting for a second EOT. */
#define EOT_LAG_MAX (500 * MILLISECOND)
/* No receiver is known to time out sooner. */
#define TIMEOUT_MIN (900 * MILLISECOND)
/* After a silent second, busybox rx forgets its block and repeats its ACK. */
#define REPEAT_MIN (980 * MILLISECOND)
#define REPEAT_MAX (1040 * MILLISECOND)

enum {
    /* The Marvell ROM prints for seconds. Text may last this many timeouts. */
    TEXT_TIMEOUTS = 6,
    END_SILENCES = 4,
    NAKS_TO_SWITCH_CHECK = 3,
    SETBACKS_TO_STEP_DOWN = 3,
    CLEAN_RUN_TO_STEP_UP = 32,
    /* What a socket may have queued, and how slowly that may drain. */
    HIDDEN_BLOCKS_MAX = 1024,
    HIDDEN_BAUD = 9600
};

enum state {
    FILL,
    TRANSMIT,
    AWAIT_REPLY,
    AWAIT_EXTRA_REPLY,
    ADVANCE,
    CHECK_LAST_BLOCK,
    DONE
};

static size_t choose_size(const struct sender *sender)
{
    const enum block_plan plan = sender->channel.settings->blocks;

    if (plan == BLOCKS_1K_ONLY)
        return DATA_LARGE;
    if (plan == BLOCKS_128 || sender->setbacks >= SETBACKS_TO_STEP_DOWN)
        return DATA_SMALL;
    if (plan == BLOCKS_1K_SHORT_TAIL &&
        sender->unsent_length <= DATA_LARGE - DATA_SMALL)
        return DATA_SMALL;
    return DATA_LARGE;
}

static void learn_size(struct sender *sender)
{
    const unsigned resends = sender->tries - 1;

    if (sender->data_size == DATA_LARGE) {
        sender->clean_run = 0;
        if (resends > 0)
            sender->setbacks += resends;
        else if (sender->setbacks > 0)
            sender->setbacks--;
    } else if (sender->setbacks >= SETBACKS_TO_STEP_DOWN) {
        sender->clean_run = resends > 0 ? 0 : sender->clean_run + 1;
        if (sender->clean_run == CLEAN_RUN_TO_STEP_UP)
            sender->setbacks = SETBACKS_TO_STEP_DOWN - 1;
    }
}

static void take_block(struct sender *sender, uint64_t number, size_t data_size)
{
    sender->number = number;
    sender->data_size = data_size;
    sender->tries = 0;
    sender->silence = 0;
    sender->sent_twice = sender->next_requested = false;
}

static enum state fill(struct sender *sender)
{
    const struct settings *settings = sender->channel.settings;
    const struct source *source = sender->source;
    const size_t goal =
        settings->blocks == BLOCKS_128 ? DATA_SMALL : DATA_LARGE;
    uint8_t *data = sender->block + BLOCK_HEAD;

    if (!sender->source_ended) {
        const size_t wanted = goal - sender->unsent_length;
        size_t got = 0;

        if (!source->read(source->context,
                          sender->unsent + sender->unsent_length, wanted, &got))
            channel_fail(&sender->channel, RESULT_FILE);
        sender->unsent_length += got;
        sender->source_ended = got < wanted;
    }
    if (sender->unsent_length == 0)
        return sender->number > 0 ? CHECK_LAST_BLOCK : DONE;
    const size_t size = choose_size(sender);
    const size_t used =
        sender->unsent_length < size ? sender->unsent_length : size;

    memcpy(data, sender->unsent, used);
    memset(data + used, settings->pad, size - used);
    sender->unsent_length -= used;
    memmove(sender->unsent, sender->unsent + used, sender->unsent_length);
    sender->unreported = used;
    take_block(sender, sender->number + 1, size);
    return TRANSMIT;
}

static enum state transmit(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const size_t length = block_seal(sender->block, (uint8_t)sender->number,
                                     sender->data_size, sender->check);

    channel_pause(channel, channel->settings->block_delay);
    channel_discard(channel);
    channel_write(channel, (struct event){.kind = EVENT_PACKET_SENT,
                                          .bytes = sender->block,
                                          .length = length,
                                          .packet = block_describe(
                                              sender->block, length,
                                              sender->number, sender->check)});
    timing_note_block(&sender->timing, length, sender->tries++ > 0);
    return sender->streaming ? ADVANCE : AWAIT_REPLY;
}

static bool is_prompt(const struct sender *sender, enum reply reply)
{
    return reply == REPLY_C || (reply == REPLY_NAK && sender->nak_is_prompt);
}

/*
 * Until when a later reply would overrule this one. Even a timely NAK may be a
 * line hit just ahead of the ACK.
 */
static micros stands_at(const struct sender *sender, enum reply reply)
{
    const struct channel *channel = &sender->channel;

    if (sender->uninvited && is_prompt(sender, reply))
        return later(channel->heard_at, channel->drained_at) + LATE_PROMPT_WAIT;
    if (timing_is_early(&sender->timing, channel, channel->heard_at))
        return timing_true_reply_due(&sender->timing, channel,
                                     reply == REPLY_ACK);
    return reply == REPLY_NAK
               ? channel->heard_at + wire_time(channel->link->baud, 3)
               : 0;
}

/* Returns the reply that stands, and sets when it came. */
static enum reply confirm(struct sender *sender, enum reply reply,
                          micros *heard_at)
{
    struct channel *channel = &sender->channel;
    const micros limit = channel->drained_at + channel->settings->timeout;

    for (;;) {
        const micros until = stands_at(sender, reply);

        *heard_at = channel->heard_at;
        /* A prompt rightly follows the ACK of a header. */
        if (until < *heard_at || *heard_at > limit ||
            (reply == REPLY_ACK && sender->number == 0))
            return reply;
        const enum reply next = listen_for_reply(channel, until, until);

        if (next == REPLY_NONE)
            return reply;
        reply = next;
    }
}

static void reconsider_check(struct sender *sender, enum reply reply)
{
    if (reply == REPLY_C) {
        sender->check = CHECK_CRC;
        sender->naks = 0;
    } else if (++sender->naks % NAKS_TO_SWITCH_CHECK == 0) {
        sender->check = sender->check == CHECK_CRC ? CHECK_SUM : CHECK_CRC;
    }
    sender->nak_is_prompt |= sender->check == CHECK_SUM;
}

static enum state resend(struct sender *sender, enum trouble trouble,
                         bool may_be_answered_twice)
{
    sender->sent_twice |= may_be_answered_twice;
    sender->extra_replies += may_be_answered_twice ? 1 : 0;
    channel_notify(&sender->channel,
                   (struct event){.kind = EVENT_RETRY,
                                  .packet = block_describe(
                                      NULL, 0, sender->number, sender->check),
                                  .trouble = trouble});
    return TRANSMIT;
}

static enum state take_refusal(struct sender *sender, enum reply reply)
{
    struct channel *channel = &sender->channel;
    /* A request that a timer sent may have crossed the block. */
    const bool crossed = (sender->number <= 1 && is_prompt(sender, reply)) ||
                         channel->heard_at > channel->drained_at + TIMEOUT_MIN;

    if (sender->tries >= channel->settings->retries) {
        channel_fail(channel, RESULT_RETRIES);
        return DONE;
    }
    if (!sender->got_first_ack && channel->settings->ask != ASK_CRC &&
        channel->settings->ask != ASK_SUM)
        reconsider_check(sender, reply);
    return resend(sender, TROUBLE_REFUSED, crossed);
}

static enum state take_silence(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;

    if (sender->silence >= silence_limit(settings))
        channel_fail(channel, sender->answered || !settings->no_prompt
                                  ? RESULT_SILENCE
                                  : RESULT_NO_PEER);
    if (!channel_ok(channel))
        return DONE;
    if (settings->no_resend || sender->tries >= settings->retries)
        return AWAIT_REPLY;
    sender->resent_unasked = true;
    return resend(sender, TROUBLE_TIMEOUT, true);
}

static bool is_repeat_interval(micros span)
{
    return span > REPEAT_MIN && span < REPEAT_MAX;
}

static enum state await_reply(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;
    /* Longer than the timeout, so that a receiver with the same speaks first.
     */
    const micros wait = earlier(settings->timeout * 3 / 2,
                                silence_limit(settings) - sender->silence);
    const micros start = later(channel->drained_at, channel_now(channel));
    const uint64_t heard_count = channel->heard_count;
    enum reply reply = listen_for_reply(
        channel, start + wait, start + TEXT_TIMEOUTS * settings->timeout);
    micros heard_at = 0;

    sender->silence = reply == REPLY_NONE ? sender->silence + wait : 0;
    if (reply == REPLY_NONE)
        return take_silence(sender);
    if (reply == REPLY_ACK && channel->heard_count == heard_count + 2 &&
        channel->garbled_at > channel->sent_at &&
        is_repeat_interval(channel->heard_at - channel->garbled_at))
        channel_fail(channel, RESULT_ACK_REPEATED);
    reply = confirm(sender, reply, &heard_at);
    sender->answered = true;
    sender->uninvited = false;
    if (!channel_ok(channel))
        return DONE;
    if (reply != REPLY_ACK)
        return take_refusal(sender, reply);
    sender->got_first_ack = true;
    sender->ack_was_early = timing_note_ack(&sender->timing, channel, heard_at);
    return sender->sent_twice ? AWAIT_EXTRA_REPLY : ADVANCE;
}

/* Returns one of the extra replies, or REPLY_NONE. */
static enum reply listen_for_extra(struct sender *sender, micros until)
{
    struct channel *channel = &sender->channel;

    if (sender->extra_replies == 0 || channel_now(channel) > until)
        return REPLY_NONE;
    const enum reply reply = listen_for_reply(channel, until, until);

    sender->extra_replies -= reply == REPLY_NONE ? 0 : 1;
    return reply;
}

/* The block has its ACK. What comes now is the reply to its other copy. */
static enum state await_extra_reply(struct sender *sender)
{
    const struct timing *timing = &sender->timing;
    /* One slow answer may be a stall, and no measure of the receiver. */
    const micros lag = sender->resent_unasked || timing->previous_lag == 0
                           ? timing->last_lag
                           : earlier(timing->last_lag, timing->previous_lag);
    const enum reply reply = listen_for_extra(
        sender, timing_extra_reply_due(timing, &sender->channel, lag));

    if (sender->number == 0 && is_prompt(sender, reply)) {
        sender->next_requested = true;
        sender->extra_replies++;
    } else if (reply == REPLY_ACK) {
        timing_note_ack(&sender->timing, &sender->channel,
                        sender->channel.heard_at);
    }
    return reply == REPLY_NONE ? ADVANCE : AWAIT_EXTRA_REPLY;
}

static enum state advance(struct sender *sender)
{
    if (sender->number == 0)
        return DONE;
    if (sender->unreported > 0) {
        learn_size(sender);
        channel_notify(&sender->channel,
                       (struct event){.kind = EVENT_PROGRESS,
                                      .length = sender->unreported});
    }
    sender->unreported = 0;
    return FILL;
}

/*
 * How long the receiver takes for a block, if we are one reply ahead of it. One
 * that sat out our timeout may be slow, and is not impatient.
 */
static micros lag_if_ahead(const struct sender *sender)
{
    const struct timing *timing = &sender->timing;

    if (sender->sent_twice)
        return timing->last_lag;
    return sender->resent_unasked
               ? timing->between_acks
               : later(timing->last_lag, timing->previous_lag);
}

/*
 * If an extra reply is still missing, it may have passed for the ACK of a later
 * block. Then the true reply to the last block is yet to come.
 */
static enum state check_last_block(struct sender *sender)
{
    if (sender->channel.settings->no_resend || sender->sent_twice)
        return DONE;
    const enum reply reply = listen_for_extra(
        sender, timing_extra_reply_due(&sender->timing, &sender->channel,
                                       lag_if_ahead(sender)));

    if (reply == REPLY_NONE)
        return DONE;
    if (reply != REPLY_ACK)
        return take_refusal(sender, reply);
    sender->ack_was_early = false;
    return CHECK_LAST_BLOCK;
}

static void run(struct sender *sender, enum state state)
{
    static enum state (*const step[])(struct sender *) = {
        [FILL] = fill,
        [TRANSMIT] = transmit,
        [AWAIT_REPLY] = await_reply,
        [AWAIT_EXTRA_REPLY] = await_extra_reply,
        [ADVANCE] = advance,
        [CHECK_LAST_BLOCK] = check_last_block,
    };

    while (state != DONE && channel_ok(&sender->channel))
        state = step[state](sender);
}

void sender_start(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;
    int prompt = PROMPT_CRC;

    channel_open(channel);
    if (!settings->no_prompt)
        prompt =
            listen_for_prompt(channel, channel_now(channel) + settings->wait,
                              channel_quiet(channel));
    if (prompt == NO_BYTE) {
        channel_fail(channel, RESULT_NO_PEER);
        return;
    }
    channel->started = true;
    sender->uninvited = settings->no_prompt;
    sender->nak_is_prompt = prompt == NAK;
    sender->streaming = prompt == PROMPT_STREAM;
    sender->check =
        settings->ask == ASK_SUM || (prompt == NAK && settings->ask != ASK_CRC)
            ? CHECK_SUM
            : CHECK_CRC;
}

void sender_send_header(struct sender *sender, size_t data_size)
{
    take_block(sender, 0, data_size);
    run(sender, TRANSMIT);
}

void sender_send_file(struct sender *sender)
{
    sender->number = 0;
    sender->source_ended = false;
    run(sender, FILL);
    if (channel_ok(&sender->channel))
        sender_send_end(sender, EOT);
}

/* For one EOT's answer. A stream may still be queued where we cannot see it. */
static micros end_wait(const struct sender *sender)
{
    const struct settings *settings = sender->channel.settings;
    const size_t hidden =
        sender->streaming && sender->channel.link->baud == 0
            ? (size_t)earlier((micros)sender->number, HIDDEN_BLOCKS_MAX)
            : 0;

    if (!settings->relaxed && !sender->streaming)
        return later(END_WAIT, settings->timeout * 3 / 10);
    return later(END_WAIT, settings->timeout) +
           wire_time(HIDDEN_BAUD, hidden * BLOCK_MAX) / END_SILENCES;
}

/*
 * An ACK while an extra reply is missing may be that one. Listening costs the
 * receiver nothing by now. In a batch, the prompt that follows shows it.
 */
static enum reply confirm_last_ack(struct sender *sender, micros wait)
{
    const struct channel *channel = &sender->channel;
    const micros until = sender->resent_unasked
                             ? channel->heard_at + wait
                             : timing_extra_reply_due(&sender->timing, channel,
                                                      lag_if_ahead(sender));
    enum reply reply = REPLY_ACK;

    while (reply == REPLY_ACK && !channel->settings->batch)
        reply = listen_for_extra(sender, until);
    return reply == REPLY_NONE ? REPLY_ACK : reply;
}

/*
 * While an extra reply is missing, a NAK may be for the last block and not for
 * EOT. It was, if an ACK follows it unasked: then the receiver has ended
 * without that block.
 */
static bool ended_short(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const micros until = channel->heard_at + channel_quiet(channel) +
                         earlier(sender->timing.last_lag, EOT_LAG_MAX);

    return sender->extra_replies > 0 &&
           listen_for_reply(channel, until, until) == REPLY_ACK;
}

/* If EOT is lost, busybox rx ACKs after a second, as lrzsz does, but again. */
static bool repeats_ack(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const micros took = channel->heard_at - sender->timing.last_ack_at;

    return channel->settings->line_is_ours && !channel->settings->batch &&
           is_repeat_interval(took) &&
           channel_peek(channel, channel->heard_at + REPEAT_MAX) == ACK &&
           is_repeat_interval(channel_now(channel) - channel->heard_at);
}

void sender_send_end(struct sender *sender, uint8_t mark)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;
    const micros wait = end_wait(sender);
    /* In a stream, a second EOT's ACK would seem to confirm the next file. */
    const bool may_repeat = !settings->no_resend && !sender->streaming;
    unsigned silences = 0;
    unsigned refusals = 0;
    bool due = true;

    while (channel_ok(channel) && silences < END_SILENCES &&
           refusals <= settings->retries) {
        if (due) {
            channel_pause(channel, settings->block_delay);
            /* After a repeat, what is pending may be the very ACK we want. */
            if (silences + refusals == 0)
                channel_discard(channel);
            channel_say(channel, &mark, 1);
        }
        const micros until =
            later(channel->drained_at, channel_now(channel)) + wait;
        enum reply reply = listen_for_reply(channel, until, until);

        if (reply == REPLY_ACK)
            reply = confirm_last_ack(sender, wait);
        if (reply == REPLY_ACK) {
            if (silences + refusals == 0 && repeats_ack(sender))
                channel_fail(channel, RESULT_ACK_REPEATED);
            channel_forgive(channel, RESULT_LINE_CLOSED);
            return;
        }
        /* With no resend to explain that ACK, it was for a 0x04 in the block.
         */
        if (reply == REPLY_NONE && sender->ack_was_early &&
            !sender->timing.resent)
            break;
        if (reply != REPLY_NONE && silences + refusals++ == 0 &&
            ended_short(sender))
            channel_fail(channel, RESULT_LAST_DATA_REFUSED);
        silences += reply == REPLY_NONE ? 1 : 0;
        /* A device that is printing has moved on, and would read EOT as ^D. */
        due = reply != REPLY_NONE ||
              (may_repeat && channel->printed_at < channel->sent_at);
    }
    /* In a stream nothing has been acknowledged yet. */
    if (sender->streaming) {
        channel_fail(channel, RESULT_SILENCE);
        return;
    }
    channel_forgive(channel, RESULT_LINE_CLOSED);
    channel_fail(channel, sender->ack_was_early ? RESULT_ACK_TOO_EARLY
                                                : RESULT_UNCONFIRMED);
}

void sender_send_closing_header(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    /* On a lossy line the receiver may take its time to ask again. */
    micros wait = sender->timing.resent
                      ? later(END_WAIT, channel->settings->timeout)
                      : END_WAIT;
    enum reply reply = REPLY_NAK;

    /* barebox does not acknowledge it in a stream. */
    if (sender->streaming)
        wait = channel_quiet(channel);
    memset(sender->block + BLOCK_HEAD, 0, DATA_SMALL);
    take_block(sender, 0, DATA_SMALL);
    while (reply != REPLY_ACK && reply != REPLY_NONE &&
           sender->tries < channel->settings->retries) {
        transmit(sender);
        reply = listen_for_reply(channel, channel->drained_at + wait,
                                 channel->drained_at + wait);
    }
}
