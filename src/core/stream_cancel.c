/* Eight CANs and eight backspaces, which stop every protocol here. */
#include "core/stream.h"

/* A device that gives up prints its reason just after the cancel. */
#define REASON_QUIET (200 * MILLISECOND)
#define REASON_LIMIT SECOND

enum {
    STALE_MAX = 16384 /* more than a pty holds */
};

/* The backspaces rub the CANs out if a shell gets them. */
static const uint8_t cancel[] = "\030\030\030\030\030\030\030\030"
                                "\b\b\b\b\b\b\b\b";

static bool input_has_before(const struct stream *stream, size_t end,
                             const char *bytes)
{
    return text_ends_with((struct text){stream->input, end}, text_of(bytes));
}

void stream_drop_stale(struct stream *stream, enum stale stale)
{
    while (stream->input_end < STALE_MAX && stream_fill(stream, 0))
        continue;
    /* If the line has closed, the cancel stays: it explains the failure. */
    if (stream->end != RESULT_OK)
        return;
    size_t end = stream->input_end;
    const bool drops_all = stale == STALE_EVERYTHING ||
                           (stale == STALE_ANY_CANCEL &&
                            input_has_before(stream, end, "\030\030"));

    while (!drops_all && end > 0 &&
           !input_has_before(stream, end, "\030\030\b\b"))
        end--;
    stream->input_start = stream->mark = end;
}

static void send_cancel(struct stream *stream)
{
    const micros unsent =
        earlier(stream->drained_at - stream_now(stream), REASON_LIMIT);

    /* Between blocks: lrzsz drops whatever arrives before its reply. */
    stream_listen(stream, stream_quiet(stream),
                  later(unsent, 0) + stream_quiet(stream));
    stream_write_within(stream,
                        (struct event){.kind = EVENT_SENT,
                                       .bytes = cancel,
                                       .length = sizeof cancel - 1},
                        0);
}

void stream_cancel(struct stream *stream, enum result result)
{
    stream_tell_heard(stream);
    /* A signal or an echo ends the stream, though the line still works. */
    stream->end = RESULT_OK;
    stream->heed = HEED_NOTHING;
    if (result != RESULT_CANCELLED) {
        device_text_close(stream->text);
        if (stream->peer_seen || stream->sent_at > 0)
            send_cancel(stream);
    }
    if (result != RESULT_INTERRUPTED)
        stream_listen(stream, REASON_QUIET, REASON_LIMIT);
}
