/*
 * Implements the type, expect and sleep steps, and the functions that they
 * share with paste and capture.
 */
#include "core/dialog/dialog.h"

#include "core/ascii.h"

/* The device gets at most this long to finish printing before we type. */
#define FINISH_LIMIT (500 * MILLISECOND)
/*
 * --poke types its text at this interval. Himax's boot ROM waits only 30 ms for
 * a key, so a longer interval could miss it.
 */
#define POKE_INTERVAL (20 * MILLISECOND)

static struct event as_event(enum event_kind kind, struct text text)
{
    return (struct event){
        .kind = kind, .bytes = text.bytes, .length = text.length};
}

void dialog_begin(struct stream *stream)
{
    stream_read_ahead(stream, stream->settings->line_is_ours);
    stream_unread(stream, SIZE_MAX);
}

bool dialog_is_cancel(const struct stream *stream, int byte)
{
    return stream->settings->is_own_terminal &&
           (byte == ETX || stream->cans >= 2);
}

void dialog_finish_printing(struct stream *stream)
{
    stream_listen(stream, stream_quiet_time(stream), FINISH_LIMIT);
    stream_mark(stream);
}

enum result dialog_type(struct stream *stream, struct text text)
{
    dialog_finish_printing(stream);
    stream_write(stream, as_event(EVENT_TYPED, text));
    return stream->end;
}

/*
 * Checks whether the last byte heard completes a --fail text or the awaited
 * text. Returns RESULT_TEXT_MISSING if it completes neither.
 */
static enum result match(struct stream *stream,
                         const struct dialog_options *options)
{
    for (size_t i = 0; i < options->fails.count; i++) {
        if (stream_heard_ends_with(stream, options->fails.list[i])) {
            stream_notify(stream,
                          as_event(EVENT_MATCHED, options->fails.list[i]));
            return RESULT_TEXT_UNWANTED;
        }
    }
    if (!stream_heard_ends_with(stream, options->awaited))
        return RESULT_TEXT_MISSING;
    stream_notify(stream, as_event(EVENT_MATCHED, options->awaited));
    stream_mark(stream);
    return RESULT_OK;
}

enum result dialog_expect(struct stream *stream,
                          const struct dialog_options *options)
{
    const micros deadline =
        stream_passed_on_by(stream) + stream->settings->wait;
    micros poke_at = options->typed.length > 0 ? 0 : FOREVER;
    enum result result = RESULT_TEXT_MISSING;

    dialog_begin(stream);
    while (result == RESULT_TEXT_MISSING) {
        const bool buffered = stream_holds_input(stream);
        const micros now = stream_now(stream);

        if (!buffered && now >= deadline)
            break;
        if (!buffered && now >= poke_at) {
            stream_write_within(stream, as_event(EVENT_SENT, options->typed),
                                deadline - now);
            poke_at = later(now + POKE_INTERVAL, stream->drained_at);
        }
        const int byte = stream_hear(stream, earlier(deadline, poke_at));

        if (byte == INPUT_END)
            return stream->end;
        if (dialog_is_cancel(stream, byte))
            return RESULT_CANCELLED;
        if (byte != INPUT_TIMEOUT)
            result = match(stream, options);
    }
    return result;
}

enum result dialog_sleep(struct stream *stream, micros span)
{
    const micros until = stream_now(stream) + span;

    stream_report_buffered(stream);
    while (stream_now(stream) < until && stream_fill(stream, until))
        stream_report_buffered(stream);
    /*
     * A device may close the line after its last command, which is no failure.
     */
    return stream->end == RESULT_LINE_CLOSED ? RESULT_OK : stream->end;
}

static bool hear_and_ignore(void *stream, micros deadline)
{
    return stream_hear(stream, deadline) >= 0;
}

void dialog_await_server(struct stream *stream, dialog_listener *hear,
                         void *context)
{
    const micros timeout = stream->settings->timeout;
    const micros closed_at = stream_now(stream);
    const micros limit = stream_passed_on_by(stream) + timeout;
    /*
     * If the rate is unknown, `limit` rests on a guess of 9600 baud, so a
     * silence may end the wait sooner.
     */
    const micros silence = stream->link->baud > 0 ? FOREVER : timeout;

    if (!stream_close_output(stream))
        return;
    stream_read_ahead(stream, true);
    while (stream_now(stream) < limit &&
           hear(context,
                earlier(limit, later(closed_at, stream->heard_at) + silence)))
        continue;
    if (stream->end == RESULT_OK && stream->passed_on_at > 0)
        stream_notify(stream, (struct event){.kind = EVENT_HANDED_OVER});
}

void dialog_await_server_quietly(struct stream *stream)
{
    dialog_await_server(stream, hear_and_ignore, stream);
}
