/* Types a file at the device, and listens all the while. */
#include <string.h>

#include "core/ascii.h"
#include "core/dialog/dialog.h"
#include "core/dialog/paste_echo.h"
#include "core/encoding.h"

/* Without --prompt, how long the device has to complain of the last line. */
#define VERDICT_QUIET (500 * MILLISECOND)

enum {
    CHUNK = 4096,
    /* A USB adapter cannot stop what it has been given. */
    XONXOFF_AHEAD = 16,
    NO_BYTE = -1,
    ANY_BYTE = 0x100
};

struct paste {
    struct stream *stream;
    const struct source *source;
    const struct dialog_options *options;
    enum result result;

    uint8_t input[CHUNK];
    size_t input_start, input_end;
    bool input_ended;
    size_t unreported; /* bytes of the file */
    uint64_t line;     /* the last that has been begun, from 1 */
    bool in_line;

    /* What the device has yet to send. */
    int echo_due; /* a byte, NO_BYTE or ANY_BYTE */
    bool prompt_due, xon_due;
    struct typed typed;
};

static bool is_running(const struct paste *paste)
{
    return paste->result == RESULT_OK && paste->stream->end == RESULT_OK;
}

static const struct text *find_match(struct paste *paste, struct texts texts)
{
    const struct text heard = stream_since_mark(paste->stream);

    for (size_t i = 0; i < texts.count; i++)
        if (text_ends_with(heard, texts.list[i]) &&
            !typed_is_echo(&paste->typed, heard, texts.list[i]))
            return &texts.list[i];
    return NULL;
}

/* Returns false if no byte came. */
static bool hear(struct paste *paste, micros deadline)
{
    const struct dialog_options *options = paste->options;
    const int byte = stream_hear(paste->stream, deadline);

    if (byte < 0)
        return false;
    if (options->xonxoff && (byte == XON || byte == XOFF))
        paste->xon_due = byte == XOFF;
    else if (byte == paste->echo_due || paste->echo_due == ANY_BYTE)
        paste->echo_due = NO_BYTE;
    const struct text *fail = find_match(paste, options->fails);

    if (find_match(paste, options->prompts) != NULL)
        paste->prompt_due = false;
    if (dialog_is_cancel(paste->stream, byte))
        paste->result = RESULT_CANCELLED;
    if (fail != NULL) {
        stream_notify(paste->stream, (struct event){.kind = EVENT_MATCHED,
                                                    .bytes = fail->bytes,
                                                    .length = fail->length});
        paste->result = RESULT_TEXT_UNWANTED;
    }
    return true;
}

/* What is waiting is heard even if the time has passed, up to a queueful. */
static void listen_until(struct paste *paste, micros until)
{
    for (size_t overdue = 0;
         overdue < STREAM_QUEUE_MAX && is_running(paste) && hear(paste, until);)
        overdue += paste->stream->heard_at >= until ? 1 : 0;
}

/* For the echo or the prompt that is due. */
static void await_answer(struct paste *paste, enum result otherwise)
{
    struct stream *stream = paste->stream;
    const micros timeout = stream->settings->timeout;
    const micros left_at = stream_sent_by(stream);
    const micros limit = left_at + stall_limit(stream->settings);
    const bool echo = otherwise == RESULT_NO_ECHO;
    micros deadline = left_at + timeout;

    while (is_running(paste) &&
           (echo ? paste->echo_due != NO_BYTE : paste->prompt_due)) {
        const bool stopped = paste->xon_due;
        const bool heard = hear(paste, stopped ? limit : deadline);

        /* The time starts again at XON. */
        if (heard && stopped)
            deadline = earlier(stream->heard_at, limit) + timeout;
        if ((!heard || stream->heard_at > deadline) && is_running(paste))
            paste->result = otherwise;
    }
    stream_note_drained(stream);
}

static void write_all(struct paste *paste, struct text text)
{
    struct stream *stream = paste->stream;
    const micros patience = stall_limit(stream->settings);
    micros deadline = stream_now(stream) + patience;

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

        typed_add(&paste->typed, (struct text){text.bytes, written});
        text = (struct text){text.bytes + written, text.length - written};
        if (written > 0)
            deadline = stream_now(stream) + patience;
    }
}

/* The end of `text` is the line's if `ends_line`. */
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
            await_answer(paste, RESULT_NO_ECHO);
        }
    }
}

/* The file's next byte, or NO_BYTE. */
static int peek(struct paste *paste)
{
    const struct source *source = paste->source;

    if (paste->input_start == paste->input_end && !paste->input_ended) {
        paste->input_start = paste->input_end = 0;
        if (!source->read(source->context, paste->input, CHUNK,
                          &paste->input_end)) {
            paste->result = RESULT_FILE;
            paste->input_end = 0;
        }
        paste->input_ended = paste->input_end < CHUNK;
    }
    return paste->input_start < paste->input_end
               ? paste->input[paste->input_start]
               : NO_BYTE;
}

static void skip(struct paste *paste, size_t length)
{
    paste->input_start += length;
    paste->unreported += length;
}

/* Adds the next byte to `out`, or the next line end. Returns how many bytes. */
static size_t convert(struct paste *paste, uint8_t *out)
{
    const int byte = peek(paste);
    struct text end = text_of(byte == '\r' ? "\r" : byte == '\n' ? "\n" : "");

    paste->line += paste->in_line ? 0 : 1;
    paste->in_line = byte != '\r' && byte != '\n' && byte != NO_BYTE;
    skip(paste, byte != NO_BYTE ? 1 : 0);
    if (paste->in_line) {
        *out = (uint8_t)byte;
        return 1;
    }
    if (byte == '\r' && peek(paste) == '\n') {
        skip(paste, 1);
        end = eol_text(EOL_CRLF);
    }
    if (paste->options->eol != EOL_KEEP)
        end = eol_text(paste->options->eol);
    memcpy(out, end.bytes, end.length);
    return end.length;
}

static bool has_more(struct paste *paste)
{
    return (peek(paste) != NO_BYTE ||
            (paste->in_line && paste->options->eol != EOL_KEEP)) &&
           is_running(paste);
}

/* One line or part of one, or several if nothing is to happen between them. */
static void type_next(struct paste *paste)
{
    struct stream *stream = paste->stream;
    const struct dialog_options *options = paste->options;
    const bool by_line =
        options->prompts.count > 0 || options->wait_echo || options->xonxoff ||
        stream->settings->block_delay > 0 || stream->settings->byte_delay > 0;
    uint8_t out[TEXT_MAX];
    size_t length = 0;

    if (!paste->in_line && options->prompts.count > 0) {
        listen_until(paste, 0);
        stream_mark(stream);
        typed_forget(&paste->typed);
    }
    if (!is_running(paste))
        return;
    do
        length += convert(paste, out + length);
    while (length + 2 <= sizeof out && (paste->in_line || !by_line) &&
           has_more(paste));
    stream_notify(stream, (struct event){.kind = EVENT_PROGRESS,
                                         .length = paste->unreported,
                                         .packet = {.place = paste->line}});
    paste->unreported = 0;
    type(paste, (struct text){out, length}, !paste->in_line);
    if (paste->prompt_due)
        await_answer(paste, RESULT_TEXT_MISSING);
    if (!paste->in_line && stream->settings->block_delay > 0 && has_more(paste))
        listen_until(paste,
                     stream_sent_by(stream) + stream->settings->block_delay);
}

static void await_verdict(struct paste *paste)
{
    struct stream *stream = paste->stream;
    const micros left_at = stream_sent_by(stream);

    while (is_running(paste) &&
           stream->heard_at < left_at + stream->settings->timeout &&
           hear(paste, later(left_at, stream->heard_at) + VERDICT_QUIET))
        continue;
}

/* An XOFF from before this step still counts. */
static bool is_stopped(struct text heard)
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
                          .source = source,
                          .options = options,
                          .echo_due = NO_BYTE};
    const struct text bom = text_of(UTF8_BOM);
    struct file_info file;

    if (source->next(source->context, &file) != SOURCE_OPENED)
        return RESULT_FILE;
    dialog_finish_printing(stream);
    dialog_begin(stream);
    paste.xon_due =
        options->xonxoff && is_stopped(device_text_fresh(stream->text));
    stream_notify(stream,
                  (struct event){.kind = EVENT_FILE_BEGUN, .file = &file});
    if (peek(&paste) != NO_BYTE && options->eol != EOL_KEEP &&
        paste.input_end >= bom.length &&
        memcmp(paste.input, bom.bytes, bom.length) == 0)
        skip(&paste, bom.length);
    while (has_more(&paste))
        type_next(&paste);
    if (!is_running(&paste))
        return paste.result != RESULT_OK ? paste.result : stream->end;
    if (options->fails.count > 0 && options->prompts.count == 0)
        await_verdict(&paste);
    /* A device may well leave after its last line. */
    if (paste.result == RESULT_OK && stream->end != RESULT_LINE_CLOSED)
        paste.result = stream->end;
    if (paste.result == RESULT_OK)
        stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
    return paste.result;
}
