#include "job/step.h"

#include "core/cancel.h"
#include "core/xmodem/xmodem.h"
#include "core/zmodem/zmodem.h"

/* A USB adapter or a server still holds bytes that the driver has let go. */
#define HIDDEN_DELAY (25 * MILLISECOND)

/* `sink` is NULL after sending. */
static enum result conclude(struct stream *stream, const struct sink *sink,
                            enum result result)
{
    if (result_describe(result)->cancels)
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

static enum result transfer(const struct step *step, struct stream *stream,
                            const struct step_tools *tools)
{
    const bool sending = step->kind == STEP_SEND;
    enum result result = RESULT_FALL_BACK;

    if (step->settings.zmodem.used)
        result = sending ? zmodem_send(stream, &tools->source)
                         : zmodem_receive(stream, &tools->sink);
    if (step->settings.zmodem.used && result == RESULT_FALL_BACK)
        stream_notify(stream, (struct event){.kind = EVENT_FELL_BACK});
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
