/*
 * Defines the table of step types, and the function that runs each type. Most
 * of these functions only call a protocol or a dialog in src/core.
 */
#include "job/step.h"

#include <string.h>

#include "core/xmodem/xmodem.h"
#include "core/zmodem/zmodem.h"

/*
 * A USB adapter or a serial server may still hold bytes that have left the
 * driver. A step that changes the line waits this much longer for them to be
 * sent.
 */
#define ADAPTER_DELAY (25 * MILLISECOND)

/*
 * Returns whether our ZMODEM header went to a shell that has no rz. The end of
 * the header then stays on the shell's input line, where it would spoil the
 * next command.
 */
static bool header_is_left_at_console(const struct stream *stream)
{
    const struct zmodem_settings *zmodem = &stream->settings->zmodem;

    return zmodem->used && !zmodem->unannounced && !stream->peer_seen &&
           (stream->refusal == REFUSAL_NO_RZ ||
            stream->refusal == REFUSAL_NO_COMMAND);
}

/*
 * Cancels the other side if the result calls for that, and applies
 * --lenient-end, which turns an unconfirmed end into a success. Returns the
 * step's final result. `sink` is NULL after a send.
 */
static enum result end_transfer(struct stream *stream, const struct sink *sink,
                                enum result result)
{
    /*
     * If our data was being echoed, a shell was probably reading it in place of
     * the receiver. A shell exits at a ^D in the data, which may close the
     * line.
     */
    if (result == RESULT_LINE_CLOSED && stream->data_echo.is_suspected)
        result = RESULT_RECEIVER_GONE;
    if (sink == NULL && header_is_left_at_console(stream))
        stream_cancel_and_erase(stream);
    else if (result_describe(result)->cancels)
        stream_cancel(stream, result);
    if (!stream->settings->lenient_end ||
        status_of(result) != STATUS_UNCONFIRMED)
        return result;
    /* Every file of an unclosed batch has already been stored and reported. */
    if (result == RESULT_BATCH_UNCLOSED)
        return RESULT_OK;
    if (sink != NULL && !sink->commit(sink->context))
        return RESULT_FILE_FAILED;
    stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
    return RESULT_OK;
}

/*
 * Runs a send or receive step. XMODEM or YMODEM is used if ZMODEM was not
 * chosen, or if it falls back, which it does only under lrzsz's names.
 */
static enum result transfer(const struct step *step,
                            const struct step_tools *tools)
{
    struct stream *stream = tools->stream;
    const bool sending = step_is_send(step);
    enum result result = RESULT_FALL_BACK;

    stream_watch_for_refusal(stream, WATCH_START);
    stream_begin_hints(stream);
    if (step->settings.zmodem.used) {
        result = sending ? zmodem_send(stream, &tools->source)
                         : zmodem_receive(stream, &tools->sink);
        if (result == RESULT_FALL_BACK)
            stream_notify(stream, (struct event){.kind = EVENT_FELL_BACK});
    }
    if (result == RESULT_FALL_BACK)
        result = sending ? xmodem_send(stream, &tools->source)
                         : xmodem_receive(stream, &tools->sink);
    /*
     * A later step reads again from the stream's mark. The mark is moved past
     * the protocol's closing bytes, unless the device printed text among them.
     */
    stream_mark_unless_text(stream);
    /* The peer has replied, so a later step need not wait for a server's queue.
     */
    stream_note_confirmed(stream);
    return end_transfer(stream, sending ? NULL : &tools->sink, result);
}

/* Runs a baud, dtr, rts or break step, once earlier output has been sent. */
static enum result set_line(const struct step *step,
                            const struct step_tools *tools)
{
    struct stream *stream = tools->stream;
    const micros time_to_drain =
        stream->drained_at + ADAPTER_DELAY - stream_now(stream);
    const enum result result = dialog_sleep(stream, time_to_drain);

    if (result != RESULT_OK)
        return result;
    return tools->control(tools->line, step->type->control, step->value)
               ? RESULT_OK
               : RESULT_LINE_FAILED;
}

static enum result paste(const struct step *step,
                         const struct step_tools *tools)
{
    /* To stop soon after an XOFF, a paste writes at the rate of the wire. */
    if (step->dialog.xonxoff &&
        !tools->control(tools->line, CONTROL_CHECK_RATE, 0))
        return RESULT_LINE_FAILED;
    return dialog_paste(tools->stream, &tools->source, &step->dialog);
}

static enum result capture(const struct step *step,
                           const struct step_tools *tools)
{
    return dialog_capture(tools->stream, &tools->sink, &step->dialog,
                          tools->was_ctrl_c);
}

static enum result type(const struct step *step, const struct step_tools *tools)
{
    return dialog_type(tools->stream, step->dialog.typed);
}

static enum result expect(const struct step *step,
                          const struct step_tools *tools)
{
    return dialog_expect(tools->stream, &step->dialog);
}

static enum result pause_for(const struct step *step,
                             const struct step_tools *tools)
{
    return dialog_sleep(tools->stream, step->span);
}

/*
 * To add a type of step, write its function and give it a row here. The script
 * parser needs no change if the step takes one of the kinds of operand in
 * plan.h.
 */
const struct step_type step_types[] = {
    {"send", "[options] FILE...", OPERAND_FILES, transfer, .flow = FLOW_OUT,
     .done = "sent", .is_transfer = true},
    {"receive", "[options] [FILE]", OPERAND_FILES, transfer, .flow = FLOW_IN,
     .done = "received", .is_transfer = true},
    {"paste", "[options] FILE", OPERAND_FILES, paste, .flow = FLOW_OUT,
     .done = "typed", .sends_text = true},
    {"capture", "[options] FILE", OPERAND_FILES, capture, .flow = FLOW_IN,
     .done = "captured"},
    {"type", "TEXT", OPERAND_TYPED, type, .sends_text = true},
    {"expect", "[-w SECS] [--poke TEXT] [--fail TEXT] TEXT", OPERAND_AWAITED,
     expect, .flow = FLOW_NONE},
    {"baud", "N", OPERAND_RATE, set_line, CONTROL_BAUD, .is_silent = true},
    {"dtr", "on|off", OPERAND_ON_OFF, set_line, CONTROL_DTR, .is_silent = true},
    {"rts", "on|off", OPERAND_ON_OFF, set_line, CONTROL_RTS, .is_silent = true},
    {"break", "", OPERAND_NONE, set_line, CONTROL_BREAK, .is_silent = true},
    {"sleep", "SECS", OPERAND_SECONDS, pause_for, .is_silent = true},
    {0},
};

const struct step_type *step_type_for_verb(const char *verb)
{
    const char *name = strcmp(verb, "recv") == 0 ? "receive" : verb;

    for (const struct step_type *row = step_types; row->verb != NULL; row++)
        if (strcmp(name, row->verb) == 0)
            return row;
    return NULL;
}

enum result step_run(const struct step *step, const struct step_tools *tools)
{
    stream_begin_step(tools->stream, &step->settings);
    const enum result result = step->type->run(step, tools);

    stream_report_heard(tools->stream);
    return result;
}
