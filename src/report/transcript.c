#include "report/transcript.h"

#include <stdio.h>
#include <string.h>

#include "core/ascii.h"
#include "report/escape.h"

#define PREVIEW_INTERVAL (50 * MILLISECOND)

enum {
    QUOTE_MAX = 240, /* characters, once escaped */
    PROMPT_MAX = 16
};

/* A line of nothing but prompts is not worth quoting. */
static bool has_words(const struct transcript_line *line)
{
    for (size_t i = 0; i < line->length; i++)
        if (line->bytes[i] == '\0' || strchr("CKG ", line->bytes[i]) == NULL)
            return true;
    return false;
}

static void end_line(struct transcript *transcript)
{
    struct transcript_line *lines = transcript->lines;

    if (lines[TRANSCRIPT_LINES].shown > 0)
        console_clear(transcript->console);
    if (has_words(&lines[TRANSCRIPT_LINES]))
        memmove(lines, lines + 1, TRANSCRIPT_LINES * sizeof *lines);
    lines[TRANSCRIPT_LINES].length = lines[TRANSCRIPT_LINES].shown = 0;
}

static void add(struct transcript *transcript, uint8_t byte)
{
    struct transcript_line *line = &transcript->lines[TRANSCRIPT_LINES];
    char escaped[ESCAPED_MAX * TRANSCRIPT_LINE_MAX + 1];

    if (byte == '\r' || byte == '\n' || line->length == TRANSCRIPT_LINE_MAX)
        end_line(transcript);
    if (byte == '\r' || byte == '\n' || byte == ACK || byte == NAK ||
        byte == EOT || byte == ETX || byte == ETB || byte == CAN ||
        byte == BACKSPACE)
        return;
    line->bytes[line->length++] = byte;
    if (transcript->live && has_words(line)) {
        console_stream(transcript->console,
                       escape_bytes(escaped, sizeof escaped,
                                    line->bytes + line->shown,
                                    line->length - line->shown));
        line->shown = line->length;
        transcript->shown_any |= !transcript->console->muted;
    }
}

bool transcript_takes(const struct event *event)
{
    return event->kind == EVENT_HEARD ||
           (event->kind == EVENT_DAMAGE_HEARD && event->packet.place <= 1 &&
            event->trouble == TROUBLE_BAD_START &&
            event->packet.due_length == 0);
}

void transcript_note(struct transcript *transcript, const struct event *event)
{
    /* A sender may go on with its blocks for a while after our cancel. */
    transcript->receiving |= event->kind == EVENT_PACKET_HEARD;
    transcript->closed |= transcript->receiving && event->kind == EVENT_SENT &&
                          event->bytes[0] == CAN;
    if (transcript_takes(event) && !transcript->closed) {
        for (size_t i = 0; i < event->length; i++)
            add(transcript, event->bytes[i]);
    } else if (event->kind == EVENT_PACKET_SENT) {
        end_line(transcript);
    } else if (event->kind == EVENT_PROGRESS) {
        end_line(transcript);
        for (size_t i = 0; i < TRANSCRIPT_LINES; i++)
            transcript->lines[i].length = 0;
    }
}

void transcript_preview(struct transcript *transcript,
                        const struct event *event)
{
    const struct transcript_line *last =
        &transcript->lines[TRANSCRIPT_LINES - 1];
    const struct transcript_line *partial =
        &transcript->lines[TRANSCRIPT_LINES];
    char texts[2][CONSOLE_COLUMNS_MAX];
    char text[3 * CONSOLE_COLUMNS_MAX];

    if (transcript->live || !transcript->console->redraws ||
        !transcript_takes(event) || (last->length == 0 && !has_words(partial)))
        return;
    /* A whole line is always drawn, but not each byte of a flood. */
    if (last->length > 0 && partial->length > PROMPT_MAX &&
        event->time - transcript->previewed_at < PREVIEW_INTERVAL)
        return;
    transcript->previewed_at = event->time;
    /* The line in progress is often only a prompt, so the one before stays. */
    (void)snprintf(
        text, sizeof text, "| %s%s%s",
        escape_bytes(texts[0], sizeof *texts, last->bytes, last->length),
        last->length > 0 && has_words(partial) ? " | " : "",
        escape_bytes(texts[1], sizeof *texts, partial->bytes,
                     has_words(partial) ? partial->length : 0));
    text[console_columns() - CONSOLE_SPARE_COLUMNS] = '\0';
    console_status(transcript->console, text, strlen(text));
}

void transcript_quote(struct transcript *transcript)
{
    char escaped[QUOTE_MAX];

    end_line(transcript);
    for (size_t i = 0; i < TRANSCRIPT_LINES; i++) {
        const struct transcript_line *line = &transcript->lines[i];

        if (line->length > 0)
            console_say(transcript->console, "the device said: %s",
                        escape_bytes(escaped, sizeof escaped, line->bytes,
                                     line->length));
    }
}
