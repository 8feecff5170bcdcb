/* Eight CANs and eight backspaces, which stop every protocol here. */
#include "core/stream.h"

#include <string.h>

/* A device that gives up prints its reason just after the cancel. */
#define REASON_QUIET (200 * MILLISECOND)
#define REASON_LIMIT SECOND

enum {
    STALE_MAX = 16384 /* more than a pty holds */
};

/* The backspaces rub the CANs out if a shell gets them. */
static const uint8_t cancel[] = "\030\030\030\030\030\030\030\030"
                                "\b\b\b\b\b\b\b\b";

void stream_drop_stale(struct stream *stream, bool all)
{
    while (stream->input_end < STALE_MAX && stream_fill(stream, 0))
        continue;
    /* If the line has closed, the cancel stays: it explains the failure. */
    for (size_t end = stream->input_end; end >= 4 && stream->end == RESULT_OK;
         end--) {
        if (all || memcmp(stream->input + end - 4, "\030\030\b\b", 4) == 0) {
            stream->input_start = stream->mark = end;
            return;
        }
    }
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
