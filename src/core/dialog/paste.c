/*
 * Implements the paste step. It types a file at the device, and meanwhile
 * listens for echoes, prompts, --fail texts and flow control.
 */
#include "core/ascii.h"
#include "core/dialog/dialog.h"
#include "core/dialog/paste_echo.h"
#include "core/dialog/paste_input.h"

/*
 * Without --prompt, the device has this long to complain about the last line.
 */
#define LAST_LINE_QUIET (500 * MILLISECOND)
/* After a silence of this length, no more of an echo is expected. */
#define ECHO_QUIET (500 * MILLISECOND)

enum {
    /*
     * Under --xonxoff, at most this many bytes are written ahead of the wire,
     * because a USB adapter cannot stop sending what it has already been given.
     */
    XONXOFF_AHEAD = 16,
    NO_BYTE = -1,
    ANY_BYTE = 0x100
};

struct paste {
    struct stream *stream;
    const struct dialog_options *options;
    enum result result;
    struct paste_input input;
    bool warned_of_binary;
    /* With --block-delay, the next line must not begin before this time. */
    micros next_line_at;

    /* These fields say what we are waiting for the device to send. */
    int echo_due; /* The value is a byte, NO_BYTE or ANY_BYTE. */
    bool prompt_due, xon_due;

    struct paste_echo echo;
    micros held_at; /* The oldest match that is held back came at this time. */
};

static bool is_running(const struct paste *paste)
{
    return paste->result == RESULT_OK && paste->stream->end == RESULT_OK;
}

static const struct text *find_match(const struct paste *paste,
                                     struct texts texts)
{
    for (size_t i = 0; i < texts.count; i++)
        if (stream_heard_ends_with(paste->stream, texts.list[i]))
            return &texts.list[i];
    return NULL;
}

/* Acts on the matches that the device itself has printed. */
static void act_on_matches(struct paste *paste, struct matches own)
{
    if (own.prompt != NULL)
        paste->prompt_due = false;
    if (own.fail == NULL)
        return;
    stream_notify(paste->stream, (struct event){.kind = EVENT_MATCHED,
                                                .bytes = own.fail->bytes,
                                                .length = own.fail->length});
    paste->result = RESULT_TEXT_UNWANTED;
}

/*
 * Returns the time at which the held matches count as the device's own output.
 * That is after a short silence, or after the timeout if the device never stops
 * printing. Nothing is released before the line has been typed to its end, or
 * while an XOFF is in force, because the echo cannot be complete yet.
 */
static micros release_at(const struct paste *paste)
{
    const struct stream *stream = paste->stream;

    if (!paste_echo_holds_any(&paste->echo) ||
        !paste_echo_line_is_typed(&paste->echo) || paste->xon_due)
        return FOREVER;
    const micros left_at =
        paste_echo_line_is_last(&paste->echo) ? stream->drained_at : 0;
    const micros echoed_by =
        paste->held_at + wire_time(stream->link->baud, TEXT_MAX);

    return earlier(later(stream->heard_at, left_at) + ECHO_QUIET,
                   later(echoed_by, left_at) + stream->settings->timeout);
}

static void take_byte(struct paste *paste, uint8_t byte)
{
    struct stream *stream = paste->stream;
    const struct dialog_options *options = paste->options;
    const struct matches found = {
        .prompt =
            paste->prompt_due ? find_match(paste, options->prompts) : NULL,
        .fail = find_match(paste, options->fails)};

    if (!paste_echo_holds_any(&paste->echo))
        paste->held_at = stream->heard_at;
    if (options->xonxoff && (byte == XON || byte == XOFF)) {
        paste->xon_due = byte == XOFF;
        /*
         * Remove the byte, since XON or XOFF may arrive in the middle of a text
         * that we watch for.
         */
        stream_forget_last_heard(stream);
    } else if (byte == paste->echo_due || paste->echo_due == ANY_BYTE) {
        paste->echo_due = NO_BYTE;
    }
    if (dialog_is_cancel(stream, byte))
        paste->result = RESULT_CANCELLED;
    else if (options->prompts.count + options->fails.count > 0)
        act_on_matches(paste, paste_echo_note_heard(&paste->echo, byte, found));
}

/*
 * Hears one byte, and releases the held matches if their time has come. Returns
 * false if neither happened before the deadline.
 */
static bool hear(struct paste *paste, micros deadline)
{
    const micros release = release_at(paste);
    const int byte = stream_hear(paste->stream, earlier(deadline, release));

    if (byte >= 0)
        take_byte(paste, (uint8_t)byte);
    if (byte == INPUT_END || !paste_echo_holds_any(&paste->echo) ||
        stream_now(paste->stream) < release_at(paste))
        return byte >= 0;
    act_on_matches(paste, paste_echo_release(&paste->echo));
    return true;
}

/*
 * Hears the device until the given time. Input that is already waiting is heard
 * even after that time, up to STREAM_QUEUE_MAX bytes.
 */
static void listen_until(struct paste *paste, micros until)
{
    for (size_t overdue = 0;
         overdue < STREAM_QUEUE_MAX && is_running(paste) && hear(paste, until);)
        overdue += paste->stream->heard_at >= until ? 1 : 0;
}

static bool response_is_due(const struct paste *paste, enum result failure)
{
    if (failure == RESULT_NO_ECHO)
        return paste->echo_due != NO_BYTE;
    /*
     * The next line must also wait until we know whether a held --fail text is
     * an echo.
     */
    return paste->prompt_due || paste_echo_holds_fail(&paste->echo);
}

/*
 * Waits for the echo of a byte if `failure` is RESULT_NO_ECHO, and otherwise
 * for the prompt. At a timeout, the paste ends with `failure`.
 */
static void await_response(struct paste *paste, enum result failure)
{
    struct stream *stream = paste->stream;
    const micros timeout = stream->settings->timeout;
    const micros left_at =
        later(stream_sent_by(stream), stream_passed_on_by(stream));
    const micros limit = left_at + stall_limit(stream->settings);
    micros deadline = left_at + timeout;

    while (is_running(paste) && response_is_due(paste, failure)) {
        const bool stopped = paste->xon_due;
        const bool heard = hear(paste, stopped ? limit : deadline);

        /* The timeout starts again at XON. */
        if (heard && stopped)
            deadline = earlier(stream->heard_at, limit) + timeout;
        if ((heard && stream->heard_at <= deadline) || !is_running(paste))
            continue;
        if (failure == RESULT_TEXT_MISSING)
            act_on_matches(paste, paste_echo_release(&paste->echo));
        if (is_running(paste) && response_is_due(paste, failure))
            paste->result = failure;
    }
    stream_note_drained(stream);
    stream_note_confirmed(stream);
}

static void write_all(struct paste *paste, struct text text)
{
    struct stream *stream = paste->stream;
    const micros stall_max = stall_limit(stream->settings);
    micros deadline = stream_now(stream) + stall_max;

    while (text.length > 0) {
        listen_until(paste, 0);
        if (is_running(paste) && stream_now(stream) >= deadline)
            paste->result = RESULT_LINE_STUCK;
        if (!is_running(paste))
            return;
        if (paste->xon_due) {
            hear(paste, deadline);
            continue;
        }
        const size_t written = stream_write_some(stream, text, deadline);

        if (paste->options->prompts.count + paste->options->fails.count > 0)
            paste_echo_note_typed(&paste->echo,
                                  (struct text){text.bytes, written});
        text = (struct text){text.bytes + written, text.length - written};
        if (written > 0)
            deadline = stream_now(stream) + stall_max;
    }
}

/*
 * Types the text at the pace that the options ask for. `ends_line` says that
 * the text finishes a line of the file.
 */
static void type(struct paste *paste, struct text text, bool ends_line)
{
    struct stream *stream = paste->stream;
    const struct dialog_options *options = paste->options;
    const micros byte_delay = stream->settings->byte_delay;
    const size_t most = byte_delay > 0 || options->wait_echo ? 1
                        : options->xonxoff                   ? XONXOFF_AHEAD / 2
                                                             : text.length;

    for (size_t done = 0; done < text.length && is_running(paste);
         done += most) {
        const size_t left = text.length - done;
        const uint8_t byte = text.bytes[done];
        const bool is_last = left <= most;

        if (byte_delay > 0)
            listen_until(paste, stream->drained_at + byte_delay);
        else if (options->xonxoff)
            listen_until(paste,
                         stream->drained_at -
                             wire_time(stream->link->baud, XONXOFF_AHEAD / 2));
        write_all(paste,
                  (struct text){text.bytes + done, is_last ? left : most});
        paste->prompt_due = is_last && ends_line && options->prompts.count > 0;
        if (options->wait_echo && (is_last || byte != '\r')) {
            paste->echo_due = is_last && ends_line ? ANY_BYTE : byte;
            await_response(paste, RESULT_NO_ECHO);
        }
    }
}

/*
 * Returns whether there is more to type. While a pipe has no data ready, this
 * function waits for it and goes on listening to the device. The device may
 * leave during that wait, which is a failure only if the pipe then gives more.
 */
static bool has_more(struct paste *paste)
{
    const struct stream *stream = paste->stream;
    struct paste_input *input = &paste->input;
    bool may_wait = is_running(paste);

    while (may_wait) {
        if (!paste_input_fill(input))
            paste->result = RESULT_FILE_FAILED;
        else if (paste_input_is_ready(input))
            break;
        else if (input->has_ended)
            return false;
        listen_until(paste, 0);
        may_wait =
            paste->result == RESULT_OK &&
            (stream->end == RESULT_OK || stream->end == RESULT_LINE_CLOSED);
    }
    if (paste->result == RESULT_OK)
        paste->result = stream->end;
    return paste->result == RESULT_OK;
}

/*
 * Types the next line or part of a line. Several lines are typed together if no
 * option calls for a wait between them.
 */
static void type_next(struct paste *paste)
{
    struct stream *stream = paste->stream;
    const struct dialog_options *options = paste->options;
    const bool by_line =
        options->prompts.count > 0 || options->wait_echo || options->xonxoff ||
        stream->settings->block_delay > 0 || stream->settings->byte_delay > 0;
    const uint64_t last_line = paste->input.line;
    struct paste_piece piece;

    if (paste->input.looks_binary && !paste->warned_of_binary) {
        paste->warned_of_binary = true;
        stream_notify(stream, (struct event){.kind = EVENT_BINARY_PASTED});
    }
    if (options->prompts.count > 0 || paste->next_line_at > 0)
        listen_until(paste, paste->next_line_at);
    if (!is_running(paste))
        return;
    paste_input_take(&paste->input, by_line, &piece);
    if (paste->input.line > last_line && options->prompts.count > 0) {
        stream_mark(stream);
        paste_echo_forget(&paste->echo);
    }
    stream_notify(stream,
                  (struct event){.kind = EVENT_PROGRESS,
                                 .length = piece.file_bytes,
                                 .packet = {.place = paste->input.line}});
    type(paste, (struct text){piece.bytes, piece.length}, piece.ends_line);
    if (paste->prompt_due)
        await_response(paste, RESULT_TEXT_MISSING);
    if (piece.ends_line && stream->settings->block_delay > 0)
        paste->next_line_at =
            stream_sent_by(stream) + stream->settings->block_delay;
}

/* Gives the device time to print a --fail text after the last line. */
static void await_late_failure(struct paste *paste)
{
    struct stream *stream = paste->stream;
    const micros left_at = stream_sent_by(stream);

    while (is_running(paste) &&
           stream->heard_at < left_at + stream->settings->timeout &&
           hear(paste, later(left_at, stream->heard_at) + LAST_LINE_QUIET))
        continue;
}

static bool hear_while_server_drains(void *paste, micros deadline)
{
    return hear(paste, deadline) && is_running(paste);
}

/* Waits for whatever may still follow the last line. */
static void finish(struct paste *paste)
{
    struct stream *stream = paste->stream;
    const struct dialog_options *options = paste->options;

    if (options->fails.count > 0 && options->prompts.count == 0)
        await_late_failure(paste);
    if (is_running(paste) && stream->settings->ends_job)
        dialog_await_server(stream, hear_while_server_drains, paste);
    /*
     * An echo that is still arriving may yet show that a held --fail text came
     * from our own line.
     */
    while (is_running(paste) && paste_echo_holds_fail(&paste->echo) &&
           release_at(paste) < FOREVER && hear(paste, release_at(paste)))
        continue;
    /*
     * A device may close the line after the last of the text, which is no
     * failure.
     */
    if (paste->result == RESULT_OK && stream->end != RESULT_LINE_CLOSED)
        paste->result = stream->end;
    if (paste->result == RESULT_OK && paste_echo_line_is_typed(&paste->echo))
        act_on_matches(paste, paste_echo_release(&paste->echo));
}

/*
 * Returns whether the last flow control byte in the text is XOFF. An XOFF that
 * came before this step is still in force.
 */
static bool is_xoff_in_force(struct text heard)
{
    for (size_t i = heard.length; i-- > 0;)
        if (heard.bytes[i] == XON || heard.bytes[i] == XOFF)
            return heard.bytes[i] == XOFF;
    return false;
}

enum result dialog_paste(struct stream *stream, const struct source *source,
                         const struct dialog_options *options)
{
    struct paste paste = {.stream = stream,
                          .options = options,
                          .input = {.source = source, .eol = options->eol},
                          .echo_due = NO_BYTE,
                          .echo = {.types_ahead = options->prompts.count == 0}};
    struct file_info file;

    if (source->next(source->context, &file) != SOURCE_OPENED)
        return RESULT_FILE_FAILED;
    dialog_finish_printing(stream);
    dialog_begin(stream);
    paste.xon_due =
        options->xonxoff && is_xoff_in_force(device_text_fresh(stream->text));
    stream_notify(stream,
                  (struct event){.kind = EVENT_FILE_BEGUN, .file = &file});
    while (has_more(&paste))
        type_next(&paste);
    if (paste.result == RESULT_OK)
        finish(&paste);
    if (paste.result == RESULT_OK)
        stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
    return paste.result;
}
