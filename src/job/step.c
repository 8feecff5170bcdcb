#include "job/step.h"

#include <string.h>

#include "core/xmodem/xmodem.h"
#include "core/zmodem/zmodem.h"

/* A USB adapter or a server still holds bytes that the driver has let go. */
#define HIDDEN_DELAY (25 * MILLISECOND)

/* `sink` is NULL after sending. */
static enum result conclude(struct stream *stream, const struct sink *sink,
                            enum result result)
{
    if (result_describe(result)->cancels)
        stream_cancel(stream, result);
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

    stream_heed(stream, HEED_START);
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
    static const enum line_control controls[] = {[STEP_BAUD] = CONTROL_BAUD,
                                                 [STEP_DTR] = CONTROL_DTR,
                                                 [STEP_RTS] = CONTROL_RTS,
                                                 [STEP_BREAK] = CONTROL_BREAK};
    const micros unsent =
        stream->drained_at + HIDDEN_DELAY - stream_now(stream);
    const enum result result = dialog_sleep(stream, unsent);

    if (result != RESULT_OK)
        return result;
    return tools->control(tools->line, controls[step->kind], step->value)
               ? RESULT_OK
               : RESULT_LINE_FAILED;
}

static enum result paste(const struct step *step, struct stream *stream,
                         const struct step_tools *tools)
{
    const uint32_t patience = (uint32_t)earlier(
        paste_patience(&step->settings) / SECOND + 1, INT32_MAX);

    if (!step->console.xonxoff)
        return dialog_paste(stream, &tools->source, &step->console);
    if (!tools->control(tools->line, CONTROL_XONXOFF, patience))
        return RESULT_LINE_FAILED;
    const enum result result =
        dialog_paste(stream, &tools->source, &step->console);

    if (result == RESULT_OK && !tools->control(tools->line, CONTROL_XONXOFF, 0))
        return RESULT_LINE_FAILED;
    return result;
}

static enum result capture(const struct step *step, struct stream *stream,
                           const struct step_tools *tools)
{
    return dialog_capture(stream, &tools->sink, &step->console);
}

static enum result type(const struct step *step, struct stream *stream,
                        const struct step_tools *tools)
{
    (void)tools;
    return dialog_type(stream, step->text);
}

static enum result expect(const struct step *step, struct stream *stream,
                          const struct step_tools *tools)
{
    (void)tools;
    return dialog_expect(stream, &step->expectation);
}

static enum result pause_for(const struct step *step, struct stream *stream,
                             const struct step_tools *tools)
{
    (void)tools;
    return dialog_sleep(stream, step->span);
}

static const struct step_type types[STEP_KINDS] = {
    [STEP_SEND] = {"send", "[options] FILE...", transfer, FLOW_OUT,
                   .is_transfer = true, .done = "sent"},
    [STEP_RECEIVE] = {"receive", "[options] [FILE]", transfer, FLOW_IN,
                      .is_transfer = true, .done = "received"},
    [STEP_PASTE] = {"paste", "[options] FILE", paste, FLOW_OUT, .types = true,
                    .done = "typed"},
    [STEP_CAPTURE] = {"capture", "[options] FILE", capture, FLOW_IN,
                      .done = "captured"},
    [STEP_TYPE] = {"type", "TEXT", type, .types = true},
    [STEP_EXPECT] = {"expect", "[-w SECS] [--poke TEXT] [--fail TEXT] TEXT",
                     expect, .flow = FLOW_NONE},
    [STEP_BAUD] = {"baud", "N", control_line, .is_silent = true},
    [STEP_DTR] = {"dtr", "on|off", control_line, .is_silent = true},
    [STEP_RTS] = {"rts", "on|off", control_line, .is_silent = true},
    [STEP_BREAK] = {"break", "", control_line, .is_silent = true},
    [STEP_SLEEP] = {"sleep", "SECS", pause_for, .is_silent = true}};

const struct step_type *step_type(enum step_kind kind)
{
    return &types[kind];
}

enum step_kind step_named(const char *verb)
{
    enum step_kind kind = 0;

    if (strcmp(verb, "recv") == 0)
        return STEP_RECEIVE;
    while (kind < STEP_KINDS && strcmp(verb, types[kind].verb) != 0)
        kind++;
    return kind;
}

struct report_step step_describe(const struct step *step)
{
    const struct step_type *row = &types[step->kind];

    return (struct report_step){
        .settings = &step->settings,
        .flow = row->flow,
        .is_transfer = row->is_transfer,
        .done = row->done,
        .zmodem = step->settings.zmodem.used,
        .awaited = step->kind == STEP_CAPTURE ? step->console.until
                   : step->console.prompts.count > 0
                       ? step->console.prompts.list[0]
                       : step->expectation.wanted,
        .name = step->files.count == 1 ? step->files.paths[0] : "",
        .batch_files = row->flow == FLOW_OUT ? step->files.count : 0,
        .batch_size = row->flow == FLOW_OUT ? step->total_size : 0,
        .script_line = step->script_line,
        .words = step->words};
}

enum result step_run(const struct step *step, struct stream *stream,
                     const struct step_tools *tools)
{
    stream_use(stream, &step->settings);
    const enum result result = types[step->kind].run(step, stream, tools);

    stream_tell(stream);
    return result;
}
