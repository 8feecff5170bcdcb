#include "job/step.h"

#include "core/cancel.h"
#include "core/xmodem/xmodem.h"
#include "core/zmodem/zmodem.h"

/* A USB adapter or a server still holds bytes that the driver has let go. */
#define HIDDEN_DELAY (25 * MILLISECOND)

enum {
    ZMODEM_INPUT = 32 * 1024
};

/* Whether the other side may be in a transfer, and can be reached. */
static bool needs_cancel(enum result result)
{
    switch (result) {
    case RESULT_OK:
    case RESULT_UNCONFIRMED:
    case RESULT_BATCH_UNCLOSED:
    case RESULT_SPARE_ACKS:
    case RESULT_SKIPPED_HERE:
    case RESULT_SKIPPED_THERE:
    case RESULT_NO_PEER:
    case RESULT_SAME_ROLE:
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
    if (result != RESULT_UNCONFIRMED && result != RESULT_SPARE_ACKS)
        return result == RESULT_BATCH_UNCLOSED ? RESULT_OK : result;
    if (sink != NULL && !sink->commit(sink->context))
        return RESULT_FILE;
    stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
    return RESULT_OK;
}

/* A sender that streams would fill the whole buffer, which costs memory. */
static enum result receive_zmodem(struct stream *stream,
                                  const struct sink *sink)
{
    const size_t capacity = stream->capacity;

    if (capacity > ZMODEM_INPUT && stream->input_end <= ZMODEM_INPUT)
        stream->capacity = ZMODEM_INPUT;
    const enum result result = zmodem_receive(stream, sink);

    stream->capacity = capacity;
    return result;
}

static enum result transfer(const struct step *step, struct stream *stream,
                            const struct step_tools *tools)
{
    const bool sending = step->kind == STEP_SEND;
    enum result result = RESULT_FALL_BACK;

    if (step->settings.zmodem.used)
        result = sending ? zmodem_send(stream, &tools->source)
                         : receive_zmodem(stream, &tools->sink);
    if (step->settings.zmodem.used && result == RESULT_FALL_BACK) {
        stream_notify(stream, (struct event){.kind = EVENT_FELL_BACK});
        /* YMODEM judges for itself whether what was heard is a prompt. */
        stream_unread(stream, sending ? SIZE_MAX : 0);
    }
    if (result == RESULT_FALL_BACK)
        result = sending ? xmodem_send(stream, &tools->source)
                         : xmodem_receive(stream, &tools->sink);
    return conclude(stream, sending ? NULL : &tools->sink, result);
}

static enum result control_line(const struct step *step, struct stream *stream,
                                const struct step_tools *tools)
{
    const micros unsent =
        stream->drained_at + HIDDEN_DELAY - stream_now(stream);
    const enum result result = dialog_sleep(stream, unsent);

    if (result != RESULT_OK)
        return result;
    return tools->control(tools->line, step->control, step->value)
               ? RESULT_OK
               : RESULT_LINE_FAILED;
}

void step_begin(const struct step *step, struct watcher *watcher)
{
    const enum activity direction =
        step->kind == STEP_SEND ? SENDING : RECEIVING;

    watcher_begin(watcher, &step->settings,
                  step_is_transfer(step) ? direction : TALKING);
    watcher->options.awaited = step->expectation.wanted;
}

enum result step_run(const struct step *step, struct stream *stream,
                     const struct step_tools *tools)
{
    stream_use(stream, &step->settings);
    switch (step->kind) {
    case STEP_SEND:
    case STEP_RECEIVE:
        return transfer(step, stream, tools);
    case STEP_TYPE:
        return dialog_type(stream, step->text);
    case STEP_EXPECT:
        return dialog_expect(stream, &step->expectation);
    case STEP_SLEEP:
        return dialog_sleep(stream, step->span);
    default:
        return control_line(step, stream, tools);
    }
}
