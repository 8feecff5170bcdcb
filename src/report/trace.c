/*
 * Formats events as the lines of a trace. Writes are not checked one by one: an
 * error stays set on the FILE, and trace_finish() reports it.
 */
#include "report/trace.h"

#include <inttypes.h>
#include <string.h>

#include "core/ascii.h"
#include "report/phrase.h"

/* Bytes outside packets start a new line after a pause of this length. */
#define LINE_GAP (20 * MILLISECOND)

enum {
    LINE_COLUMNS = 60,
    STEP_SHOWN = 240,
    DAMAGE_BYTES_SHOWN = 8
};

static const char *control_name(uint8_t byte)
{
    static const char *const names[' '] = {
        [SOH] = "SOH", [STX] = "STX",  [EOT] = "EOT", [ACK] = "ACK",
        [NAK] = "NAK", [ETB] = "ETB",  [CAN] = "CAN", [BACKSPACE] = "BS",
        [XON] = "XON", [XOFF] = "XOFF"};

    return byte < ' ' ? names[byte] : NULL;
}

static void end_line(struct trace *trace)
{
    if (trace->open_arrow != NULL)
        (void)fputs(trace->in_quotes ? "\"\n" : "\n", trace->file);
    trace->open_arrow = NULL;
    trace->in_quotes = false;
}

static void begin_line(struct trace *trace, micros time, const char *arrow)
{
    end_line(trace);
    (void)fprintf(trace->file, "%10.4f %s",
                  (double)(time - trace->origin) / (double)SECOND, arrow);
    trace->open_arrow = arrow;
    trace->column = 0;
}

static void put_unframed(struct trace *trace, uint8_t byte)
{
    const char *name = control_name(byte);
    const bool text = name == NULL && is_text(byte);
    const char *quote = text ? " \"" : "\"";
    int width = 0;

    if (text != trace->in_quotes)
        (void)fputs(quote, trace->file);
    trace->in_quotes = text;
    if (text)
        width = fprintf(trace->file, "%s%s",
                        byte == '"' || byte == '\\' ? "\\" : "",
                        escape_bytes((struct text){&byte, 1}).text);
    else if (name != NULL)
        width = fprintf(trace->file, " %s", name);
    else
        width = fprintf(trace->file, " %02x", byte);
    trace->column += width > 0 ? (size_t)width : 0;
    if (byte == '\n' || trace->column >= LINE_COLUMNS)
        end_line(trace);
}

static void note_unframed(struct trace *trace, const struct event *event,
                          const char *arrow)
{
    if (event->time - trace->last_at >= LINE_GAP)
        end_line(trace);
    trace->last_at = event->time;
    for (size_t i = 0; i < event->length; i++) {
        if (trace->open_arrow != arrow)
            begin_line(trace, event->time, arrow);
        put_unframed(trace, event->bytes[i]);
    }
}

static void put_packet(const struct trace *trace, const struct packet *packet)
{
    if (packet->number_is_flags) {
        (void)fprintf(trace->file, " %s %08" PRIx32, packet->kind,
                      packet->number);
        return;
    }
    if (packet->check_name == NULL) {
        (void)fprintf(trace->file, " %s %" PRIu32, packet->kind,
                      packet->number);
        return;
    }
    (void)fprintf(trace->file, " %s %" PRIu32 ", %zu bytes, %s %0*" PRIx32,
                  packet->kind, packet->number, packet->data_size,
                  packet->check_name, packet->check_digits, packet->check);
}

static void put_damage(const struct trace *trace, const struct event *event)
{
    const struct packet *packet = &event->packet;
    const bool lacks_header =
        event->trouble == TROUBLE_BAD_START || event->trouble == TROUBLE_LATE;

    if (!lacks_header)
        (void)fprintf(trace->file, " %s %" PRIu32 ",", packet->kind,
                      packet->number);
    (void)fprintf(trace->file, " %s: ", phrase_trouble(event).text);
    if (lacks_header) {
        (void)fprintf(trace->file, "%zu bytes,", event->length);
        for (size_t i = 0; i < event->length && i < DAMAGE_BYTES_SHOWN; i++)
            (void)fprintf(trace->file, " %02x", event->bytes[i]);
        (void)fputs(" ...", trace->file);
    } else if (packet->check_digits == 0) {
        (void)fprintf(trace->file, "after %zu bytes", event->length);
    } else if (event->length != packet->expected_length) {
        (void)fprintf(trace->file, "%zu bytes where %zu are due", event->length,
                      packet->expected_length);
    } else {
        (void)fprintf(trace->file,
                      "%0*" PRIx32 " where the data gives %0*" PRIx32,
                      packet->check_digits, packet->check, packet->check_digits,
                      packet->right_check);
    }
}

static void put_file(const struct trace *trace, const struct file_info *file)
{
    char name[ESCAPED_MAX * FILE_NAME_SIZE];

    escape_text(name, sizeof name, file->name, SIZE_MAX);
    (void)fprintf(trace->file, " file %s", name);
    if (file->size != SIZE_UNKNOWN)
        (void)fprintf(trace->file, ", %" PRIu64 " bytes", file->size);
}

static const char sent[] = "->";
static const char heard[] = "<-";
static const char remark[] = "  ";

void trace_start(struct trace *trace, FILE *file, micros now)
{
    *trace = (struct trace){.file = file, .origin = now};
    (void)fputs(TRACE_HEADING, file);
}

void trace_note(struct trace *trace, const struct event *event)
{
    if (trace->file == NULL)
        return;
    switch (event->kind) {
    case EVENT_SENT:
    case EVENT_TYPED:
    case EVENT_HEARD:
        note_unframed(trace, event, event->kind == EVENT_HEARD ? heard : sent);
        (void)fflush(trace->file);
        return;
    case EVENT_PACKET_SENT:
    case EVENT_PACKET_HEARD:
        begin_line(trace, event->time,
                   event->kind == EVENT_PACKET_SENT ? sent : heard);
        put_packet(trace, &event->packet);
        break;
    case EVENT_DAMAGE_HEARD:
        begin_line(trace, event->time, heard);
        put_damage(trace, event);
        break;
    case EVENT_RETRY:
    case EVENT_REPAIRED:
        begin_line(trace, event->time, remark);
        (void)fprintf(trace->file, " %s %s %" PRIu32,
                      event->kind == EVENT_RETRY ? "retry" : "mended",
                      event->packet.kind, event->packet.number);
        if (event->kind == EVENT_RETRY)
            (void)fprintf(trace->file, ": %s", phrase_trouble(event).text);
        break;
    case EVENT_MATCHED:
        begin_line(trace, event->time, remark);
        (void)fputs(" matched", trace->file);
        break;
    case EVENT_FILE_BEGUN:
        if (event->file->name == NULL)
            return;
        begin_line(trace, event->time, remark);
        put_file(trace, event->file);
        break;
    default:
        return;
    }
    end_line(trace);
    (void)fflush(trace->file);
}

void trace_step(struct trace *trace, micros now, size_t line, const char *words)
{
    char escaped[STEP_SHOWN];

    if (trace->file == NULL)
        return;
    escape_text(escaped, sizeof escaped, words, SIZE_MAX);
    begin_line(trace, now, remark);
    (void)fprintf(trace->file, " step %zu: %s", line, escaped);
    end_line(trace);
    (void)fflush(trace->file);
}

bool trace_finish(struct trace *trace, micros now, int status)
{
    if (trace->file == NULL)
        return true;
    begin_line(trace, now, remark);
    (void)fprintf(trace->file, " status %d\n", status);
    const bool is_complete = !ferror(trace->file);

    return fclose(trace->file) == 0 && is_complete;
}
