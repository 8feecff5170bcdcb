/*
 * Implements the capture step, which stores what the device prints in a file.
 */
#include <string.h>

#include "core/ascii.h"
#include "core/dialog/dialog.h"

struct capture {
    struct stream *stream;
    const struct sink *sink;
    const struct dialog_options *options;
    bool (*was_ctrl_c)(void);
    uint64_t count; /* This many bytes have been heard. */
    uint8_t last;   /* This byte was the last to be stored. */
    /* These bytes have been heard, but not yet stored. */
    uint8_t held[2 * TEXT_MAX];
    size_t held_length;
};

/*
 * Skips the echo of the command, if the capture comes straight after a `type`
 * step. Nothing is skipped unless the whole command comes back unchanged,
 * except that LF may stand for CR.
 */
static void drop_echo(struct stream *stream)
{
    const micros deadline = stream_now(stream) + stream->settings->timeout;
    const struct text typed = stream->text->typed;
    size_t length = 0;

    if (!stream->text->typed_last)
        return;
    for (; length < typed.length; length++) {
        const int byte = stream_peek_at(stream, length, deadline);

        if (byte != typed.bytes[length] &&
            (byte != '\n' || typed.bytes[length] != '\r'))
            return;
    }
    /* A console echoes CR as CR LF. */
    if (length > 0 && stream_peek_at(stream, length - 1, 0) == '\r' &&
        stream_peek_at(stream, length, deadline) == '\n')
        length++;
    for (; length > 0; length--)
        stream_hear(stream, 0);
}

/*
 * Writes all but the last `kept` of the held bytes to the sink, converting
 * their line ends.
 */
static bool store(struct capture *capture, size_t kept)
{
    const enum eol eol = capture->options->eol;
    const size_t length = capture->held_length - kept;
    const uint8_t *bytes = capture->held;
    uint8_t out[2 * sizeof capture->held];
    size_t made = 0;

    if (length == 0)
        return true;
    for (size_t i = 0; i < length; capture->last = bytes[i++]) {
        struct text text = {bytes + i, 1};

        if (eol != EOL_KEEP && is_line_end(bytes[i]))
            text = bytes[i] == '\n' && capture->last == '\r' ? text_of("")
                                                             : eol_text(eol);
        memcpy(out + made, text.bytes, text.length);
        made += text.length;
    }
    if (!capture->sink->write(capture->sink->context, out, made))
        return false;
    memmove(capture->held, capture->held + length, kept);
    capture->held_length = kept;
    stream_notify(capture->stream,
                  (struct event){.kind = EVENT_PROGRESS, .length = length});
    return true;
}

/*
 * Returns how many of the last held bytes may be the start of the --until text.
 */
static size_t partial_until_length(const struct capture *capture)
{
    const struct text held = {capture->held, capture->held_length};
    struct text start = capture->options->awaited;

    while (start.length > 0 && !text_ends_with(held, start))
        start.length--;
    return start.length;
}

static bool ends_at_ctrl_c(const struct capture *capture)
{
    return capture->options->waits_for_ever &&
           capture->options->awaited.length == 0 &&
           capture->stream->settings->size_to_keep == SIZE_UNKNOWN;
}

/*
 * Returns the capture's result after a timeout, or when the stream has closed.
 */
static enum result result_without_input(const struct capture *capture)
{
    const enum result end = capture->stream->end;

    if (end == RESULT_INTERRUPTED && ends_at_ctrl_c(capture) &&
        capture->was_ctrl_c())
        return RESULT_OK;
    /*
     * A pty or a socket closes at the normal end of its output, but a serial
     * port that closes has been unplugged.
     */
    if (end != RESULT_OK &&
        (end != RESULT_LINE_CLOSED || capture->stream->settings->line_is_port))
        return end;
    if (capture->options->awaited.length > 0)
        return end != RESULT_OK ? end : RESULT_TEXT_MISSING;
    return capture->stream->settings->size_to_keep != SIZE_UNKNOWN
               ? RESULT_SHORT
               : RESULT_OK;
}

static enum result listen(struct capture *capture)
{
    struct stream *stream = capture->stream;
    const struct settings *settings = stream->settings;
    const struct text until = capture->options->awaited;

    while (capture->count < settings->size_to_keep) {
        const micros wait =
            capture_wait(settings, capture->options, capture->count);

        if ((!stream_holds_input(stream) ||
             capture->held_length == sizeof capture->held) &&
            !store(capture, partial_until_length(capture)))
            return RESULT_FILE_FAILED;
        const int byte =
            stream_hear(stream, stream_passed_on_by(stream) + wait);

        if (byte < 0)
            return result_without_input(capture);
        if (dialog_is_cancel(stream, byte))
            return byte == ETX && ends_at_ctrl_c(capture) ? RESULT_OK
                                                          : RESULT_CANCELLED;
        stream_mark(stream);
        capture->count++;
        capture->held[capture->held_length++] = (uint8_t)byte;
        if (until.length > 0 &&
            text_ends_with((struct text){capture->held, capture->held_length},
                           until)) {
            capture->held_length -= until.length;
            break;
        }
    }
    return RESULT_OK;
}

enum result dialog_capture(struct stream *stream, const struct sink *sink,
                           const struct dialog_options *options,
                           bool (*was_ctrl_c)(void))
{
    struct capture capture = {.stream = stream,
                              .sink = sink,
                              .options = options,
                              .was_ctrl_c = was_ctrl_c};
    const struct file_info file = {.size = stream->settings->size_to_keep};

    if (sink->open(sink->context, &file) != SINK_OPENED)
        return RESULT_FILE_FAILED;
    dialog_begin(stream);
    drop_echo(stream);
    stream_notify(stream,
                  (struct event){.kind = EVENT_FILE_BEGUN, .file = &file});
    const uint64_t parity_errors = stream->parity_errors;
    const enum result result = listen(&capture);

    if (result == RESULT_FILE_FAILED || !store(&capture, 0))
        return RESULT_FILE_FAILED;
    /* With the wrong parity, the text of --until may well have been missed. */
    if (stream->parity_errors > parity_errors &&
        (result == RESULT_OK || result == RESULT_TEXT_MISSING))
        return RESULT_BAD_PARITY;
    if (result != RESULT_OK)
        return result;
    if (capture.count == 0 && sink->replaces_contents(sink->context))
        return RESULT_NOTHING_CAPTURED;
    if (!sink->commit(sink->context))
        return RESULT_FILE_FAILED;
    stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
    return RESULT_OK;
}
