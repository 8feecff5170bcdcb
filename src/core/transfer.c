/* A whole transfer: one file, or a YMODEM batch of them with their headers. */
#include "core/transfer.h"

#include "core/header.h"
#include "core/listen.h"
#include "core/receiver.h"
#include "core/sender.h"

/* U-Boot prompts 4 s after the header, but is deaf from 2 s on. */
#define DATA_PROMPT_WAIT SECOND
/* Long enough for a lost prompt to be repeated. */
#define CLOSING_PROMPT_WAIT (5 * SECOND)
#define ETB_WAIT (4 * SECOND)
#define PROBE_WAIT (500 * MILLISECOND)

static void note_begun(const struct channel *channel,
                       const struct file_info *file)
{
    channel_notify(channel,
                   (struct event){.kind = EVENT_FILE_BEGUN, .file = file});
}

static void note_done(const struct channel *channel)
{
    if (channel_ok(channel))
        channel_notify(channel, (struct event){.kind = EVENT_FILE_DONE});
}

/* Returns whether there was one, even if it could not be opened. */
static bool next_file(struct sender *sender, struct file_info *file)
{
    const struct source *source = sender->source;

    const enum source_status status = source->next(source->context, file);

    if (status == SOURCE_FAILED)
        channel_fail(&sender->channel, OUTCOME_FILE);
    return status != SOURCE_EXHAUSTED;
}

/*
 * Returns the prompt for the data that follows the header. Only the first file
 * may go without one, and only into silence: U-Boot takes one file, and would
 * run the next as commands.
 */
static int send_header(struct sender *sender, size_t size, bool first)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;

    sender_send_header(sender, size);
    const micros heard_at = channel->heard_at;
    const micros now = channel_now(channel);
    int prompt = NO_BYTE;

    if (first && !sender->streaming && !settings->no_resend) {
        prompt = listen_for_prompt(channel, now + DATA_PROMPT_WAIT);
        if (prompt != NO_BYTE || channel->heard_at == heard_at)
            return prompt;
    }
    prompt = listen_for_prompt(channel, now + silence_limit(settings));
    if (prompt == NO_BYTE)
        channel_fail(channel, OUTCOME_SILENCE);
    return prompt;
}

static void announce_file(struct sender *sender, const struct file_info *file,
                          bool first)
{
    const size_t size = header_build(sender->block + BLOCK_HEAD, file);

    if (size == 0)
        channel_fail(&sender->channel, OUTCOME_HEADER_NAME);
    int prompt = send_header(sender, size, first);

    /* C and G differ by one bit, so it takes two Gs to start a stream. */
    if (sender->streaming && prompt != PROMPT_STREAM &&
        channel_ok(&sender->channel)) {
        sender->streaming = false;
        prompt = send_header(sender, size, first);
    }
    sender->uninvited = prompt == NO_BYTE;
}

/* Returns whether the receiver asked for another header. */
static bool await_header_prompt(struct sender *sender, micros wait)
{
    struct channel *channel = &sender->channel;

    for (unsigned i = 0; i <= channel->settings->retries; i++) {
        const int prompt =
            listen_for_prompt(channel, channel_now(channel) + wait);

        if (prompt != NAK || sender->check == CHECK_SUM)
            return prompt != NO_BYTE;
        /* That NAK answers our EOT, so the ACK before it was not for EOT. */
        sender_send_end(sender, EOT);
    }
    channel_fail(channel, OUTCOME_RETRIES);
    return false;
}

static void send_batch(struct sender *sender, struct file_info *file)
{
    struct channel *channel = &sender->channel;
    bool prompted = true;
    bool more = true;

    for (bool first = true; more && channel_ok(channel); first = false) {
        announce_file(sender, file, first);
        sender_send_file(sender);
        note_done(channel);
        if (!channel_ok(channel) && channel->outcome != OUTCOME_UNCONFIRMED)
            return;
        more = next_file(sender, file);
        if (more && channel_ok(channel))
            note_begun(channel, file);
        prompted =
            await_header_prompt(sender, more ? silence_limit(channel->settings)
                                             : CLOSING_PROMPT_WAIT);
        /* With files still to go, a doubtful end is a plain failure. */
        if (more &&
            (channel_forgive(channel, OUTCOME_UNCONFIRMED) || !prompted))
            channel_fail(channel, OUTCOME_SILENCE);
    }
    if (prompted && channel_ok(channel))
        sender_send_closing_header(sender);
    if (!more)
        channel_forgive(channel, OUTCOME_LINE_CLOSED);
}

static void send_one(struct sender *sender)
{
    sender_send_file(sender);
    if (sender->channel.settings->etb && channel_ok(&sender->channel))
        sender_send_end(sender, ETB);
    note_done(&sender->channel);
}

enum outcome transfer_send(const struct settings *settings,
                           const struct link *link, const struct source *source,
                           const struct observer *observer)
{
    struct sender sender = {
        .channel = {.settings = settings, .link = link, .observer = observer},
        .source = source};
    struct channel *channel = &sender.channel;
    struct file_info file;

    sender_start(&sender);
    if (channel_ok(channel) && next_file(&sender, &file) &&
        channel_ok(channel)) {
        note_begun(channel, &file);
        if (settings->batch)
            send_batch(&sender, &file);
        else
            send_one(&sender);
    }
    return channel_close(channel);
}

static void receive_file(struct receiver *receiver,
                         const struct file_info *file)
{
    if (!receiver->sink->open(receiver->sink->context, file))
        channel_fail(&receiver->channel, OUTCOME_FILE);
    note_begun(&receiver->channel, file);
    receiver_get_file(receiver, file);
    note_done(&receiver->channel);
}

static void receive_batch(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const uint8_t *block = receiver->frame.bytes;

    while (receiver_get_header(receiver)) {
        struct file_info file;
        const enum outcome outcome =
            header_parse(block + BLOCK_HEAD, block_data_size(block[0]), &file);

        channel_fail(channel, outcome);
        if (!channel_ok(channel) || file.name == NULL)
            break;
        receive_file(receiver, &file);
    }
    receiver_last_ack(receiver);
}

/* The file is safe by now, so a missing ETB is no failure. */
static void await_etb(struct receiver *receiver)
{
    struct channel *channel = &receiver->channel;
    const micros deadline = channel_now(channel) + ETB_WAIT;
    int byte = 0;

    while (byte != ETB && byte != NO_BYTE && channel_now(channel) < deadline) {
        byte = channel_hear(channel, deadline);
        if (byte == EOT || byte == ETB)
            receiver_last_ack(receiver);
    }
    channel->outcome = OUTCOME_OK;
}

static void receive_one(struct receiver *receiver)
{
    const struct settings *settings = receiver->channel.settings;

    receive_file(receiver, &(struct file_info){.size = settings->keep});
    receiver_last_ack(receiver);
    if (settings->etb && channel_ok(&receiver->channel))
        await_etb(receiver);
}

/*
 * Our prompts came back, or else another receiver sent its own. Only an echo
 * returns letters that nobody could foresee.
 */
static void probe_for_loopback(struct channel *channel)
{
    uint8_t probe[] = "???\b\b\b";
    micros digits = channel_now(channel);
    const micros deadline = digits + PROBE_WAIT;

    for (size_t i = 0; probe[i] != BACKSPACE; i++, digits /= 26)
        probe[i] = (uint8_t)('a' + digits % 26);
    channel_discard(channel);
    channel->started = true;
    channel_say(channel, probe, sizeof probe - 1);
    while (channel_hear(channel, deadline) != NO_BYTE &&
           channel->heard_at < deadline)
        continue;
    channel->outcome =
        channel->outcome == OUTCOME_ECHO ? OUTCOME_LOOPBACK : OUTCOME_NO_PEER;
}

enum outcome transfer_receive(const struct settings *settings,
                              const struct link *link, const struct sink *sink,
                              const struct observer *observer)
{
    struct receiver receiver = {
        .channel = {.settings = settings, .link = link, .observer = observer},
        .sink = sink};

    receiver_start(&receiver);
    if (settings->batch)
        receive_batch(&receiver);
    else
        receive_one(&receiver);
    if (receiver.channel.echo_suspected &&
        channel_forgive(&receiver.channel, OUTCOME_NO_PEER))
        probe_for_loopback(&receiver.channel);
    return channel_close(&receiver.channel);
}
