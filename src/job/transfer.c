#include "job/transfer.h"

#include "core/cancel.h"
#include "core/dialog.h"
#include "core/xmodem/xmodem.h"

/* Whether the other side may be in a transfer, and can be reached. */
static bool needs_cancel(enum result result)
{
    switch (result) {
    case RESULT_OK:
    case RESULT_UNCONFIRMED:
    case RESULT_BATCH_UNCLOSED:
    case RESULT_NO_PEER:
    case RESULT_PEER_WANTS_BATCH:
    case RESULT_LINE_CLOSED:
    case RESULT_LINE_STUCK:
    case RESULT_LINE_FAILED:
        return false;
    default:
        return true;
    }
}

/* `sink` is NULL after sending. */
static enum result conclude(struct stream *stream, const struct sink *sink,
                            enum result result)
{
    if (needs_cancel(result))
        cancel_transfer(stream, result);
    if (!stream->settings->lenient_end)
        return result;
    if (result != RESULT_UNCONFIRMED)
        return result == RESULT_BATCH_UNCLOSED ? RESULT_OK : result;
    if (sink != NULL && !sink->commit(sink->context))
        return RESULT_FILE;
    stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
    return RESULT_OK;
}

static void begin(struct stream *stream, const struct settings *settings)
{
    stream_use(stream, settings);
    cancel_drop_stale(stream);
    if (settings->command_length > 0)
        dialog_type(stream, settings->command, settings->command_length);
}

enum result transfer_send(const struct settings *settings,
                          const struct link *link, const struct source *source,
                          const struct observer *observer)
{
    struct stream stream = {.link = link, .observer = observer};

    begin(&stream, settings);
    return conclude(&stream, NULL, xmodem_send(&stream, source));
}

enum result transfer_receive(const struct settings *settings,
                             const struct link *link, const struct sink *sink,
                             const struct observer *observer)
{
    struct stream stream = {.link = link, .observer = observer};

    begin(&stream, settings);
    return conclude(&stream, sink, xmodem_receive(&stream, sink));
}
