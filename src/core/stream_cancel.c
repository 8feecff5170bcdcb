/*
 * Cancels a transfer with eight CANs and eight backspaces, which stop XMODEM,
 * YMODEM and ZMODEM alike. This file also drops a stale cancel from the input
 * when a job starts.
 */
#include "core/stream.h"

/* A device that gives up prints its reason just after the cancel. */
#define REASON_QUIET (200 * MILLISECOND)
#define REASON_LIMIT SECOND

enum {
    STALE_MAX = 16384 /* This limit is more than a pty can hold. */
};

/* The backspaces erase the CANs if a shell reads them. */
#define CANCEL "\030\030\030\030\030\030\030\030\b\b\b\b\b\b\b\b"
/* ^U erases a console's input line. */
#define ERASE_LINE "\025"

static bool input_has_before(const struct stream *stream, size_t end,
                             const char *bytes)
{
    return text_ends_with((struct text){stream->input, end}, text_of(bytes));
}

void stream_drop_stale(struct stream *stream, enum stale stale)
{
    while (stream->input_end < STALE_MAX && stream_fill(stream, 0))
        continue;
    /*
     * If the line has closed, keep any cancel, since it explains the failure.
     */
    if (stream->end != RESULT_OK)
        return;
    size_t end = stream->input_end;
    const bool drops_all = stale == STALE_EVERYTHING ||
                           (stale == STALE_ANY_CANCEL &&
                            input_has_before(stream, end, "\030\030"));

    while (!drops_all && end > 0 &&
           !input_has_before(stream, end, "\030\030\b\b"))
        end--;
    /* The search has stopped after the first two of the cancel's backspaces. */
    while (end > 0 && end < stream->input_end && stream->input[end] == '\b')
        end++;
    stream->input_start = stream->mark = stream->reported = end;
}

static void send_cancel(struct stream *stream, struct text cancel)
{
    const micros unsent =
        earlier(stream->drained_at - stream_now(stream), REASON_LIMIT);

    /*
     * Wait so that the cancel arrives between blocks. lrzsz discards whatever
     * arrives before it has sent its reply, and would miss the cancel.
     */
    stream_listen(stream, stream_quiet_time(stream),
                  later(unsent, 0) + stream_quiet_time(stream));
    stream_write_within(stream,
                        (struct event){.kind = EVENT_SENT,
                                       .bytes = cancel.bytes,
                                       .length = cancel.length},
                        0);
}

/*
 * Reopens the stream so that a cancel can be sent. A signal, an echo or a
 * refusal closes the stream although the line still works.
 */
static void reopen(struct stream *stream)
{
    stream_report_heard(stream);
    stream->end = RESULT_OK;
    stream_stop_timers(stream);
}

void stream_cancel(struct stream *stream, enum result result)
{
    reopen(stream);
    /*
     * The console's output is worth quoting, but its echo of the cancel is not.
     */
    if (result == RESULT_RECEIVER_GONE) {
        stream_listen(stream, REASON_QUIET, REASON_LIMIT);
        stream_report_heard(stream);
    }
    /*
     * Whatever a peer still sends in mid-file is data, and must not be quoted
     * as text.
     */
    if (result == RESULT_RECEIVER_GONE ||
        (result != RESULT_CANCELLED && stream->text->packet_heard))
        device_text_close(stream->text);
    if (result != RESULT_CANCELLED &&
        (stream->peer_seen || stream->sent_at > 0))
        send_cancel(stream, text_of(CANCEL));
    if (result != RESULT_INTERRUPTED)
        stream_listen(stream, REASON_QUIET, REASON_LIMIT);
}

/*
 * ^U is the same byte as NAK, which would start a sender that is waiting. So it
 * is sent only after a cancel, and in the same write.
 */
void stream_cancel_and_erase(struct stream *stream)
{
    reopen(stream);
    device_text_close(stream->text);
    send_cancel(stream, text_of(CANCEL ERASE_LINE));
    stream_listen(stream, REASON_QUIET, REASON_LIMIT);
}
