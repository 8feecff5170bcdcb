#include "core/sender.h"

#include <string.h>

/* lrzsz takes a second to acknowledge EOT, and some devices take two. */
#define END_WAIT (3 * SECOND)
/* For the ACK of a block that was waiting when its late prompt went out. */
#define LATE_PROMPT_WAIT SECOND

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
    SETTLE,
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
    sender->doubted = sender->overruled = false;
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
        return sender->ledger.surplus > 0 && sender->number > 0 ? SETTLE : DONE;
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
        sender->ledger.first_sent_at = channel->sent_at;
    return sender->streaming ? ADVANCE : AWAIT_REPLY;
}

/*
 * A reply that may be meant for something earlier stands only if no other comes
 * by the time that the true one is due.
 */
static enum reply confirm(struct sender *sender, enum reply reply)
{
    struct channel *channel = &sender->channel;
    const size_t length = block_length(sender->data_size, sender->check);
    const bool late_prompt = reply == REPLY_C && sender->uninvited;
    const micros until =
        later(ledger_due(&sender->ledger, channel),
              late_prompt ? channel->heard_at + LATE_PROMPT_WAIT : 0);
    bool suspect = late_prompt;

    sender->uninvited = false;
    while ((suspect || ledger_too_early(&sender->ledger, channel, reply, length,
                                        sender->tries)) &&
           channel->heard_at < until) {
        const enum reply next = listen_for_reply(channel, until, until);

        if (next == REPLY_NONE)
            break;
        reply = next;
        suspect = false;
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
    sender->doubted |=
        ledger_note_resend(&sender->ledger, channel, reply,
                           sender->number <= 1 && sender->tries == 1);
    if (sender->ledger.acks == 0)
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

    /* A prompt rightly follows a header's ACK. Others are doubted once. */
    if (reply != REPLY_NONE &&
        (reply != REPLY_ACK || (sender->number > 0 && !sender->overruled))) {
        const bool acknowledged = reply == REPLY_ACK;

        reply = confirm(sender, reply);
        sender->overruled |= acknowledged && reply != REPLY_ACK;
    }
    if (reply != REPLY_ACK)
        return retry(sender, reply);
    ledger_note_ack(&sender->ledger, channel);
    if (sender->ledger.watch == 0)
        return ADVANCE;
    sender->ledger.watch--;
    return sender->ledger.surplus > 0 ? SETTLE : ADVANCE;
}

/*
 * Listens for the replies that extra copies have earned, as from a flash loader
 * that was busy erasing. If one comes after a later block's ACK, that ACK was
 * the surplus one, and this is the block's true reply.
 */
static enum state settle(struct sender *sender)
{
    struct channel *channel = &sender->channel;
    struct ledger *ledger = &sender->ledger;
    const bool at_end = sender->number > 0 && sender->file_bytes == 0;
    const micros until =
        channel->heard_at + ledger_patience(ledger, channel, at_end);
    const enum reply reply = listen_for_reply(channel, until, until);

    if (reply == REPLY_NONE) {
        if (at_end)
            ledger->surplus = 0;
        return ADVANCE;
    }
    if (reply != REPLY_ACK && (sender->doubted || sender->number == 0)) {
        /* It is asking for the next block, unless more is on its way. */
        if (channel_peek(channel, channel->heard_at + channel_quiet(channel)) !=
                NO_BYTE &&
            ++sender->naks < channel->settings->retries)
            return SETTLE;
        ledger->surplus--;
        ledger->watch = 0;
        return ADVANCE;
    }
    ledger->surplus--;
    if (reply != REPLY_ACK)
        return retry(sender, reply);
    return ledger->surplus > 0 ? SETTLE : ADVANCE;
}

static enum state advance(struct sender *sender)
{
    if (sender->number == 0)
        return DONE;
    if (sender->file_bytes > 0) {
        learn_size(sender);
        channel_notify(&sender->channel,
                       (struct event){.kind = EVENT_PROGRESS,
                                      .length = sender->file_bytes});
    }
    sender->file_bytes = 0;
    return FILL;
}

static void run(struct sender *sender, enum state state)
{
    static enum state (*const step[])(struct sender *) = {
        [FILL] = fill,     [TRANSMIT] = transmit, [AWAIT_REPLY] = await_reply,
        [SETTLE] = settle, [ADVANCE] = advance,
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

void sender_send_end(struct sender *sender, uint8_t mark)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;
    const micros wait = end_wait(sender);
    /* In a stream, a second EOT's ACK would seem to confirm the next file. */
    const unsigned silences_allowed =
        settings->no_resend || sender->streaming ? 1 : END_SILENCES;
    unsigned silences = 0;
    unsigned refusals = 0;

    while (channel_ok(channel) && silences < silences_allowed &&
           refusals <= settings->retries) {
        channel_pause(channel, settings->block_delay);
        /* After a repeat, what is pending may be the very ACK we want. */
        if (silences + refusals == 0)
            channel_discard(channel);
        channel_say(channel, &mark, 1);
        const enum reply reply =
            await_last_reply(channel, wait * END_SILENCES / silences_allowed);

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
            channel, sender->ledger.resends > 0
                         ? later(END_WAIT, channel->settings->timeout)
                         : END_WAIT);
        if (reply == REPLY_ACK && sender->ledger.resends > 0)
            reply = confirm(sender, reply);
    }
}
