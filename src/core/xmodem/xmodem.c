/* A whole transfer: one file, or a YMODEM batch of them with their headers. */
#include "core/xmodem/xmodem.h"

#include "core/header.h"
#include "core/xmodem/send.h"
#include "core/xmodem/send_listen.h"

/* U-Boot prompts 4 s after the header, but is deaf from 2 s on. */
#define DATA_PROMPT_WAIT SECOND
/* ST's IAP wants the closing header, but asks for it only after 5 s. */
#define CLOSING_SILENCE (2 * SECOND)
/* Long enough for a lost prompt to be repeated. */
#define CLOSING_PROMPT_WAIT (5 * SECOND)
/* Around a prompt that comes in one write with the ACK before it. */
#define BRIEF_QUIET (4 * MILLISECOND)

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
        channel_fail(&sender->channel, RESULT_FILE);
    return status != SOURCE_EXHAUSTED;
}

static micros brief_quiet(const struct channel *channel)
{
    return BRIEF_QUIET + wire_time(channel->link->baud, 3);
}

/* A receiver that has got this far without printing needs less quiet. */
static int await_prompt(struct sender *sender, micros wait, bool may_hurry)
{
    struct channel *channel = &sender->channel;
    const micros began_at = channel_now(channel);
    const bool hurry = may_hurry && sender->bare_prompts >= 2;
    const uint64_t heard = channel->heard_count;
    const int prompt = listen_for_prompt(channel, began_at + wait,
                                         hurry ? brief_quiet(channel)
                                               : channel_quiet(channel));

    sender->bare_prompts =
        channel->heard_count == heard + 1 ? sender->bare_prompts + 1 : 0;
    return prompt;
}

/*
 * Waits for a prompt that some receivers leave out. Returns NO_BYTE, and sets
 * `uninvited`, after `silence`. Once the device has printed something, only its
 * prompt will do.
 */
static int await_prompt_or_silence(struct sender *sender, micros silence,
                                   micros wait)
{
    struct channel *channel = &sender->channel;
    const micros began_at = channel_now(channel);
    const micros printed_at = channel->printed_at;
    const int prompt = await_prompt(sender, silence, false);

    sender->uninvited = prompt == NO_BYTE && channel->printed_at == printed_at;
    if (prompt != NO_BYTE || sender->uninvited)
        return prompt;
    return await_prompt(sender, began_at + wait - channel_now(channel), false);
}

/*
 * Returns the prompt for the data that follows the header. Only the first file
 * may go without one: U-Boot takes one file, and would run the next as
 * commands.
 */
static int send_header(struct sender *sender, size_t size, bool first)
{
    struct channel *channel = &sender->channel;
    const struct settings *settings = channel->settings;
    const micros wait = silence_limit(settings);

    sender_send_header(sender, size);
    if (sender->next_requested)
        return PROMPT_CRC;
    const int prompt =
        first && !sender->streaming && !settings->no_resend
            ? await_prompt_or_silence(sender, DATA_PROMPT_WAIT, wait)
            : await_prompt(sender, wait, true);

    if (prompt == NO_BYTE && !sender->uninvited)
        channel_fail(channel, RESULT_SILENCE);
    return prompt;
}

static void announce_file(struct sender *sender, const struct file_info *file,
                          bool first)
{
    const size_t length = header_build(sender->block + BLOCK_HEAD, file);
    const size_t size = length <= DATA_SMALL ? DATA_SMALL : DATA_LARGE;

    if (length == 0)
        channel_fail(&sender->channel, RESULT_HEADER_NAME);
    const int prompt = send_header(sender, size, first);

    /* C and G differ by one bit, so it takes two Gs to start a stream. */
    if (sender->streaming && prompt != PROMPT_STREAM &&
        channel_ok(&sender->channel)) {
        sender->streaming = false;
        if (sender->channel.acked_at < sender->channel.sent_at)
            send_header(sender, size, first);
    }
}

/* Returns whether another header may be sent. */
static bool await_header_prompt(struct sender *sender, bool closing)
{
    struct channel *channel = &sender->channel;

    for (unsigned i = 0; i <= channel->settings->retries; i++) {
        const int prompt =
            closing
                ? await_prompt_or_silence(sender, CLOSING_SILENCE,
                                          CLOSING_PROMPT_WAIT)
                : await_prompt(sender, silence_limit(channel->settings), true);

        if (prompt != NAK || sender->nak_is_prompt)
            return prompt != NO_BYTE || (closing && sender->uninvited);
        /* That NAK answers our EOT, so the ACK before it was not for EOT. */
        sender_send_end(sender, EOT);
    }
    channel_fail(channel, RESULT_RETRIES);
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
        if (!channel_ok(channel) && channel->result != RESULT_UNCONFIRMED)
            return;
        more = next_file(sender, file);
        if (more && channel_ok(channel))
            note_begun(channel, file);
        prompted = await_header_prompt(sender, !more);
        /* With files still to go, a doubtful end is a plain failure. */
        if (more && (channel_forgive(channel, RESULT_UNCONFIRMED) || !prompted))
            channel_fail(channel, RESULT_SILENCE);
    }
    if (prompted && channel_ok(channel))
        sender_send_closing_header(sender);
    if (!more)
        channel_forgive(channel, RESULT_LINE_CLOSED);
}

/* A YMODEM receiver asks for the next header at once. U-Boot ACKs twice first.
 */
static bool prompts_again(struct channel *channel)
{
    const micros quiet = brief_quiet(channel);

    if (channel_peek(channel, channel->heard_at + quiet) == ACK)
        channel_hear(channel, 0);
    if (channel_peek(channel, channel->heard_at + quiet) != PROMPT_CRC)
        return false;
    channel_hear(channel, 0);
    return channel_peek(channel, channel->heard_at + channel_quiet(channel)) ==
           NO_BYTE;
}

static void send_one(struct sender *sender)
{
    struct channel *channel = &sender->channel;

    sender_send_file(sender);
    if (sender->channel.settings->etb && channel_ok(&sender->channel))
        sender_send_end(sender, ETB);
    note_done(channel);
    if (!channel_ok(channel) || !channel->settings->line_is_ours)
        return;
    if (prompts_again(channel))
        channel_notify(channel, (struct event){.kind = EVENT_MORE_WANTED});
    channel_forgive(channel, RESULT_LINE_CLOSED);
}

enum result transfer_send(const struct settings *settings,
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
