#include "core/sender.h"

#include <string.h>

#include "core/listen.h"

/* lrzsz takes a second to acknowledge EOT, and some devices take two. */
#define END_WAIT (3 * SECOND)
/* U-Boot stops listening two seconds after its ACK. */
#define SURPLUS_WAIT (1500 * MILLISECOND)
/* A NAK this soon after a resend belongs to the burst that caused it. */
#define NAK_BURST (15 * MILLISECOND)
#define LAG_MAX SECOND
/* Less than this is jitter, and says nothing of when a reply can come. */
#define LATENCY_MIN (50 * MILLISECOND)

enum {
    /* The Marvell ROM prints for seconds. Text may last this many timeouts. */
    TEXT_TIMEOUTS = 6,
    END_SILENCES = 4,
    /* The first ACKs are often slow, while flash is erased. */
    LATENCY_SAMPLES = 3,
    NAKS_TO_SWITCH_CHECK = 3,
    SETBACKS_TO_STEP_DOWN = 3,
    CLEAN_RUN_TO_STEP_UP = 32
};

enum state {
    FILL,
    TRANSMIT,
    AWAIT_REPLY,
    ABSORB_SURPLUS,
    ADVANCE,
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
    sender->tries = sender->naks = 0;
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
            channel_fail(&sender->channel, OUTCOME_FILE);
        sender->unsent_length += got;
        sender->source_ended = got < wanted;
    }
    if (sender->unsent_length == 0)
        return DONE;
    const size_t size = choose_size(sender);
    const size_t used =
        sender->unsent_length < size ? sender->unsent_length : size;

    memcpy(data, sender->unsent, used);
    memset(data + used, settings->pad, size - used);
    sender->unsent_length -= used;
    memmove(sender->unsent, sender->unsent + used, sender->unsent_length);
    sender->file_bytes = used;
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
    channel_write(channel, (struct event){.kind = EVENT_BLOCK_SENT,
                                          .bytes = sender->block,
                                          .length = length,
                                          .number = sender->number,
                                          .check = sender->check});
    if (sender->tries++ == 0)
        sender->first_sent_at = channel->sent_at;
    else
        sender->resends++;
    return sender->streaming ? ADVANCE : AWAIT_REPLY;
}

/* The part of the measured lag that is surely the line's, and not jitter. */
static micros sure_lag(const struct sender *sender)
{
    if (sender->acks >= LATENCY_SAMPLES && sender->least_lag >= LATENCY_MIN)
        return sender->least_lag;
    /* A wrong guess costs a short wait, which a clean line is spared. */
    return sender->resends > 0 ? earlier(sender->least_lag, LATENCY_MIN) / 4
                               : 0;
}

/* Whether the reply just heard set out before the block can have arrived. */
static bool came_early(const struct sender *sender, enum reply reply)
{
    const struct channel *channel = &sender->channel;
    const micros taken = channel->heard_at - channel->sent_at;
    const micros wire = wire_time(
        channel->link->baud, block_length(sender->data_size, sender->check));

    if (reply != REPLY_ACK && sender->tries > 1 && taken < NAK_BURST)
        return true;
    return !sender->outruns_baud && taken < (wire + sure_lag(sender)) * 7 / 8;
}

/*
 * A reply that may be meant for an earlier block stands only if no other comes
 * by the time that the true one is due.
 */
static enum reply confirm(struct sender *sender, enum reply reply)
{
    struct channel *channel = &sender->channel;
    const micros arrival =
        sender->outruns_baud ? channel->sent_at : channel->drained_at;
    micros until = arrival + sender->lag + 2 * channel_quiet(channel);
    /* Before the first ACK there is no earlier one to mistake it for. */
    bool suspect =
        came_early(sender, reply) && (reply != REPLY_ACK || sender->acks > 0);

    if (reply == REPLY_ACK && sender->doubt > 0) {
        until = later(until, channel->heard_at + sender->doubt);
        suspect = true;
    }
    sender->doubt = 0;
    while (suspect && channel->heard_at < until) {
        const enum reply next = listen_for_reply(channel, until, until);

        if (next == REPLY_NONE)
            break;
        reply = next;
        suspect = came_early(sender, reply);
    }

    return reply;
}

static void reconsider_check(struct sender *sender, enum reply reply)
{
    if (reply == REPLY_C)
        sender->check = CHECK_CRC;
    else if (reply == REPLY_NAK && ++sender->naks % NAKS_TO_SWITCH_CHECK == 0)
        sender->check = sender->check == CHECK_CRC ? CHECK_SUM : CHECK_CRC;
}

static enum state retry(struct sender *sender, enum reply reply)
{
    struct channel *channel = &sender->channel;
    const bool asked = reply == REPLY_NAK || reply == REPLY_C;
    /* A prompt can cross a file's first block on the wire. */
    const bool crossed =
        reply == REPLY_C && sender->number <= 1 && sender->tries == 1;
    struct event event = {.kind = EVENT_RETRY, .number = sender->number};

    if (!asked && channel->settings->no_resend) {
        if (channel_now(channel) >=
            channel->drained_at + silence_limit(channel->settings))
            channel_fail(channel, OUTCOME_SILENCE);
        return AWAIT_REPLY;
    }
    if (sender->tries >= channel->settings->retries)
        channel_fail(channel,
                     reply == REPLY_NONE ? OUTCOME_SILENCE : OUTCOME_RETRIES);
    if (!channel_ok(channel))
        return DONE;
    sender->timed_out |= reply == REPLY_NONE;
    if (!asked || crossed)
        sender->surplus++;
    if (sender->acks == 0)
        reconsider_check(sender, reply);
    if (asked)
        event.trouble = TROUBLE_NAK;
    else if (reply == REPLY_GARBLED)
        event.trouble = TROUBLE_GARBLED_REPLY;
    else
        event.trouble = TROUBLE_TIMEOUT;
    channel_notify(channel, event);
    return TRANSMIT;
}

static enum state await_reply(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const micros timeout = channel->settings->timeout;
    const micros start = later(channel->drained_at, channel_now(channel));
    enum reply reply = listen_for_reply(channel, start + timeout,
                                        start + TEXT_TIMEOUTS * timeout);

    if (reply != REPLY_NONE)
        reply = confirm(sender, reply);
    if (reply != REPLY_ACK)
        return retry(sender, reply);
    const micros lag = later(channel->heard_at - channel->drained_at, 0);

    sender->outruns_baud |= channel->heard_at - channel->sent_at <
                            (channel->drained_at - channel->sent_at) / 2;

    sender->lag = earlier(lag + lag / 2, LAG_MAX);
    sender->least_lag =
        sender->acks++ == 0 ? lag : earlier(sender->least_lag, lag);
    return sender->surplus > 0 ? ABSORB_SURPLUS : ADVANCE;
}

/* A flash loader that was busy erasing acknowledges every copy it got. */
static enum state absorb_surplus(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    const micros wire = channel->drained_at - channel->sent_at;
    /* One stray ACK cannot fake a whole file, but two can. */
    const micros wait_max =
        sender->surplus > 1 || sender->unabsorbed
            ? later(channel->settings->timeout, SURPLUS_WAIT)
            : SURPLUS_WAIT;
    const micros wait =
        earlier(channel->heard_at - sender->first_sent_at, wait_max) +
        channel_quiet(channel);
    micros until = channel->heard_at + wire + wait;

    while (sender->surplus > 0 && channel->heard_at < until) {
        const enum reply reply = listen_for_reply(channel, until, until);

        if (reply == REPLY_NONE)
            break;
        if (reply == REPLY_ACK) {
            sender->surplus--;
            sender->absorbed++;
            until = channel->heard_at + wire + wait;
        } else if (channel_peek(channel,
                                channel->heard_at + channel_quiet(channel)) ==
                   NO_BYTE) {
            sender->surplus = 0; /* it is asking for the next block */
        }
    }
    sender->doubt = sender->surplus > 0 ? earlier(wait, SURPLUS_WAIT) : 0;
    sender->unabsorbed |= sender->surplus > 0;
    sender->surplus = 0;
    return ADVANCE;
}

static enum state advance(struct sender *sender)
{
    if (sender->number == 0)
        return DONE;
    learn_size(sender);
    channel_notify(
        &sender->channel,
        (struct event){.kind = EVENT_PROGRESS, .length = sender->file_bytes});
    return FILL;
}

static void run(struct sender *sender, enum state state)
{
    static enum state (*const step[])(struct sender *) = {
        [FILL] = fill,
        [TRANSMIT] = transmit,
        [AWAIT_REPLY] = await_reply,
        [ABSORB_SURPLUS] = absorb_surplus,
        [ADVANCE] = advance,
    };

    while (state != DONE && channel_ok(&sender->channel))
        state = step[state](sender);
}

void sender_start(struct sender *sender)
{
    struct channel *channel = &sender->channel;

    channel_open(channel);
    const int prompt = listen_for_prompt(channel, channel_now(channel) +
                                                      channel->settings->wait);

    if (prompt == NO_BYTE) {
        channel_fail(channel, OUTCOME_NO_PEER);
        return;
    }
    channel->started = true;
    sender->check = prompt == NAK ? CHECK_SUM : CHECK_CRC;
    sender->streaming = prompt == PROMPT_STREAM;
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
    channel_discard(&sender->channel);
    if (channel_ok(&sender->channel))
        sender_send_end(sender, EOT);
}

/* A garbled byte is no answer: some terminals reset the port at the end. */
static enum reply await_last_reply(struct channel *channel, micros wait)
{
    const micros until = channel->drained_at + wait;
    enum reply reply = REPLY_GARBLED;

    while (reply == REPLY_GARBLED)
        reply = listen_for_reply(channel, until, until);
    return reply;
}

/*
 * A line that has outlasted the timeout may still hold the ACKs of two extra
 * copies, enough to pass for those of the last block and of EOT. If so, the
 * receiver's true answer is yet to come. YMODEM's next prompt shows the same.
 */
static enum reply confirm_end(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    uint64_t spare = sender->resends - sender->absorbed;
    enum reply reply = REPLY_ACK;

    if (!sender->timed_out || spare < 2 || channel->settings->batch)
        return REPLY_ACK;
    for (; reply == REPLY_ACK && spare > 0; spare--) {
        const micros until = channel->heard_at + channel->settings->timeout;

        reply = listen_for_reply(channel, until, until);
    }
    channel_forgive(channel, OUTCOME_LINE_CLOSED);
    return reply == REPLY_NAK ? REPLY_NAK : REPLY_ACK;
}

void sender_send_end(struct sender *sender, uint8_t mark)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;
    /* A stream may still be queued in buffers that we cannot see, and a second
     * EOT could earn an ACK that seems to confirm the next file. */
    const micros wait = settings->relaxed || sender->streaming
                            ? later(END_WAIT, settings->timeout)
                            : later(END_WAIT, settings->timeout * 3 / 10);
    const unsigned silences_allowed =
        settings->no_resend || sender->streaming ? 1 : END_SILENCES;
    unsigned silences = 0;
    unsigned refusals = 0;

    while (channel_ok(channel) && silences < silences_allowed &&
           refusals <= settings->retries) {
        channel_put(channel, mark);
        enum reply reply =
            await_last_reply(channel, wait * END_SILENCES / silences_allowed);

        if (reply == REPLY_ACK)
            reply = confirm_end(sender);
        if (reply == REPLY_ACK)
            return;
        if (reply == REPLY_NONE)
            silences++;
        else
            refusals++;
    }
    /* In a stream nothing has been acknowledged yet. */
    if (sender->streaming) {
        channel_fail(channel, OUTCOME_SILENCE);
        return;
    }
    channel_forgive(channel, OUTCOME_LINE_CLOSED);
    channel_fail(channel, OUTCOME_UNCONFIRMED);
}

void sender_send_closing_header(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    enum reply reply = REPLY_NAK;

    memset(sender->block + BLOCK_HEAD, 0, DATA_SMALL);
    take_block(sender, 0, DATA_SMALL);
    while (reply != REPLY_ACK && reply != REPLY_NONE &&
           sender->tries < channel->settings->retries) {
        transmit(sender);
        /* On a lossy line the receiver may take its time to ask again. */
        reply = await_last_reply(
            channel, sender->resends > 0
                         ? later(END_WAIT, channel->settings->timeout)
                         : END_WAIT);
    }
}
