/*
 * This file runs a whole send, which is either one XMODEM file or a YMODEM
 * batch of files with their headers. It also waits for the receiver's prompts.
 */
#include "core/header.h"
#include "core/xmodem/send.h"
#include "core/xmodem/xmodem.h"

/*
 * U-Boot prompts for the data only 4 s after the header, and ignores its input
 * from 2 s on. So block 1 is sent without a prompt after this much silence.
 */
#define DATA_SILENCE SECOND
/*
 * ST's IAP needs the closing header, but asks for it only after 5 s. So that
 * header is sent without a prompt after this much silence.
 */
#define CLOSING_SILENCE (2 * SECOND)
/*
 * This wait is long enough for the receiver to repeat a prompt that was lost.
 */
#define CLOSING_PROMPT_WAIT (5 * SECOND)
/*
 * This much silence is enough around a prompt that the receiver sends in the
 * same write as the ACK before it.
 */
#define BRIEF_QUIET (4 * MILLISECOND)

static micros brief_quiet(const struct stream *stream)
{
    return BRIEF_QUIET + wire_time(stream->link->baud, 3);
}

/* Waits for the first prompt, and chooses the check and the mode from it. */
static enum result start(struct sender *sender)
{
    struct stream *stream = sender->stream;
    const struct settings *settings = stream->settings;
    const enum reply prompt =
        settings->no_prompt
            ? REPLY_C
            : listen_for_prompt(&sender->listener,
                                stream_now(stream) + settings->wait,
                                stream_quiet_time(stream));

    if (prompt == REPLY_NONE)
        return RESULT_NO_PEER;
    if (ends_transfer(prompt))
        return listen_result(&sender->listener, prompt);
    if (!settings->batch && banner_says_ymodem(stream->text))
        return RESULT_PEER_WANTS_BATCH;
    stream_note_peer(stream);
    sender->unprompted = settings->no_prompt;
    sender->nak_is_prompt = prompt == REPLY_NAK;
    sender->streaming = prompt == REPLY_G;
    sender->check =
        settings->check_plan == ASK_SUM ||
                (prompt == REPLY_NAK && settings->check_plan != ASK_CRC)
            ? CHECK_SUM
            : CHECK_CRC;
    sender->check_asked = sender->check;
    return RESULT_OK;
}

/*
 * Waits for a later prompt. With `may_hurry`, a shorter silence confirms the
 * prompt if the receiver's last two prompts came without any text.
 */
static enum reply await_prompt(struct sender *sender, micros deadline,
                               bool may_hurry)
{
    const struct stream *stream = sender->stream;
    const bool hurry = may_hurry && sender->bare_prompts >= 2;
    const uint64_t count = sender->listener.bytes_heard;
    const enum reply prompt = listen_for_prompt(
        &sender->listener, deadline,
        hurry ? brief_quiet(stream) : stream_quiet_time(stream));

    sender->bare_prompts = sender->listener.bytes_heard == count + 1
                               ? sender->bare_prompts + 1
                               : 0;
    return prompt;
}

/*
 * Waits for a prompt that some receivers leave out. If the device stays silent
 * for `silence`, returns REPLY_C and sets sender->unprompted. If the device
 * prints anything, only a real prompt within `wait` counts.
 */
static enum reply await_prompt_or_silence(struct sender *sender, micros silence,
                                          micros wait)
{
    const micros now = stream_now(sender->stream);
    const micros printed_at = sender->listener.printed_at;
    const enum reply prompt = await_prompt(sender, now + silence, false);

    sender->unprompted =
        prompt == REPLY_NONE && sender->listener.printed_at == printed_at;
    if (prompt == REPLY_NONE)
        return sender->unprompted ? REPLY_C
                                  : await_prompt(sender, now + wait, false);
    return prompt;
}

/*
 * Waits for the prompt that follows a header. Only the first file's data may be
 * sent without that prompt, because U-Boot takes a single file and would run
 * the next file as commands.
 */
static enum reply await_data_prompt(struct sender *sender, bool first)
{
    const struct settings *settings = sender->stream->settings;

    if (sender->block.prompt_heard)
        return REPLY_C;
    if (first && !sender->streaming && !settings->no_resend)
        return await_prompt_or_silence(sender, DATA_SILENCE,
                                       silence_limit(settings));
    return await_prompt(
        sender, stream_now(sender->stream) + silence_limit(settings), true);
}

static enum result announce_file(struct sender *sender,
                                 const struct file_info *file, bool first)
{
    const size_t length = header_build(sender->bytes + BLOCK_HEAD, file);

    if (length == 0)
        return RESULT_HEADER_NAME;
    for (;;) {
        /*
         * STM32 loaders accept only a 128-byte header, so a 1K header is used
         * only when the contents need it.
         */
        const enum result result =
            send_header(sender, length <= DATA_SMALL ? DATA_SMALL : DATA_LARGE);

        if (result != RESULT_OK)
            return result;
        const enum reply prompt = await_data_prompt(sender, first);

        if (!sender->streaming || !is_refusal(prompt))
            return prompt == REPLY_NONE
                       ? RESULT_SILENCE
                       : listen_result(&sender->listener, prompt);
        /*
         * The receiver does not want YMODEM-g. The G before the header was a
         * damaged C, since the two letters differ by one bit.
         */
        sender->streaming = false;
        if (sender->listener.acked_at >= sender->stream->sent_at)
            return RESULT_OK;
    }
}

static enum result send_file(struct sender *sender)
{
    enum result result = send_data(sender);

    if (result == RESULT_OK)
        result = send_end(sender, EOT);
    if (result == RESULT_OK && sender->stream->settings->etb)
        result = send_end(sender, ETB);
    if (result == RESULT_OK)
        stream_notify(sender->stream, (struct event){.kind = EVENT_FILE_DONE});
    /*
     * The line did not echo the earlier blocks, so the echo comes from a
     * program that has taken the receiver's place.
     */
    if (result == RESULT_ECHO && sender->got_first_ack)
        return RESULT_RECEIVER_GONE;
    return result;
}

/*
 * Waits for the prompt that follows a file. Sets *prompted if the next header,
 * or the closing header, may be sent.
 */
static enum result await_header_prompt(struct sender *sender, bool closing,
                                       bool *prompted)
{
    const struct stream *stream = sender->stream;
    enum result result = RESULT_OK;

    for (unsigned i = 0; i <= stream->settings->retries && result == RESULT_OK;
         i++) {
        const enum reply prompt =
            closing ? await_prompt_or_silence(sender, CLOSING_SILENCE,
                                              CLOSING_PROMPT_WAIT)
                    : await_prompt(sender,
                                   stream_now(stream) +
                                       silence_limit(stream->settings),
                                   true);

        *prompted = prompt != REPLY_NONE;
        if (prompt != REPLY_NAK || sender->nak_is_prompt)
            return listen_result(&sender->listener, prompt);
        /*
         * The NAK refuses our EOT, so the ACK before it must have been stale.
         */
        result = send_end(sender, EOT);
    }
    return result == RESULT_OK ? RESULT_RETRIES : result;
}

/*
 * Closes the batch. Every file has arrived by now, so it is not an error if the
 * receiver has already left.
 */
static enum result close_batch(struct sender *sender)
{
    bool prompted = false;
    enum result result = await_header_prompt(sender, true, &prompted);

    if (result == RESULT_OK && prompted)
        result = send_closing_header(sender);
    if (result == RESULT_UNCONFIRMED)
        return RESULT_BATCH_UNCLOSED;
    return result == RESULT_LINE_CLOSED ? RESULT_OK : result;
}

static enum source_status next_file(const struct sender *sender,
                                    struct file_info *file)
{
    const struct source *source = sender->packetizer.source;

    return source->next(source->context, file);
}

static enum result send_batch(struct sender *sender, struct file_info *file)
{
    for (bool first = true;; first = false) {
        enum result result = announce_file(sender, file, first);
        bool prompted = false;

        stream_watch_for_refusal(sender->stream, WATCH_NOTHING);
        if (result == RESULT_OK)
            result = send_file(sender);
        if (result != RESULT_OK && result != RESULT_UNCONFIRMED)
            return result;
        const enum source_status next = next_file(sender, file);

        if (next == SOURCE_EXHAUSTED)
            return result == RESULT_OK ? close_batch(sender) : result;
        if (next == SOURCE_FAILED)
            return RESULT_FILE_FAILED;
        if (result == RESULT_OK) {
            stream_notify(
                sender->stream,
                (struct event){.kind = EVENT_FILE_BEGUN, .file = file});
            stream_watch_for_refusal(sender->stream, WATCH_BETWEEN_FILES);
            result = await_header_prompt(sender, false, &prompted);
        }
        /* While files remain to be sent, an unconfirmed end is a failure. */
        if (result == RESULT_UNCONFIRMED || (result == RESULT_OK && !prompted))
            return RESULT_SILENCE;
        if (result != RESULT_OK)
            return result;
    }
}

/*
 * Returns whether the receiver prompts again after an XMODEM file, which
 * suggests that it expects YMODEM. A YMODEM receiver asks for the next header
 * straight after its ACK of EOT, or after a second ACK.
 */
static bool prompts_again(struct stream *stream)
{
    if (stream_peek(stream, stream->heard_at + brief_quiet(stream)) == ACK)
        stream_hear(stream, 0);
    if (stream_peek(stream, stream->heard_at + brief_quiet(stream)) !=
        PROMPT_CRC)
        return false;
    stream_hear(stream, 0);
    const bool alone =
        stream_peek(stream, stream->heard_at + stream_quiet_time(stream)) < 0;

    /* Put the C back, since it may be a prompt for the job's next step. */
    stream_unread(stream, 1);
    return alone;
}

enum result xmodem_send(struct stream *stream, const struct source *source)
{
    const struct settings *settings = stream->settings;
    struct sender sender = {
        .stream = stream,
        .listener = {.stream = stream, .streaming = &sender.streaming},
        .timing = {.stream = stream},
        .packetizer = {.settings = settings, .source = source}};
    struct file_info file;
    enum result result = start(&sender);

    if (result != RESULT_OK)
        return result;
    if (next_file(&sender, &file) != SOURCE_OPENED)
        return RESULT_FILE_FAILED;
    stream_notify(stream,
                  (struct event){.kind = EVENT_FILE_BEGUN, .file = &file});
    if (settings->batch)
        return send_batch(&sender, &file);
    result = send_file(&sender);
    if (result == RESULT_OK && settings->line_is_ours && prompts_again(stream))
        stream_notify(stream, (struct event){.kind = EVENT_MORE_WANTED});
    return result;
}
