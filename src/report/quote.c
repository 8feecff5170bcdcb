/*
 * Shows the device's text to the user: live as it arrives, as a one-line
 * preview while we wait for a transfer to start, or as a quotation after a
 * failure.
 */
#include "report/show.h"

#include <stdio.h>
#include <string.h>

#include "core/ascii.h"
#include "report/phrase.h"

#define PREVIEW_INTERVAL (50 * MILLISECOND)

enum {
    LINES_QUOTED = 3,
    PROMPT_MAX = 16,
    /*
     * In a long line, at most this many bytes are quoted up to the end of a
     * match, which leaves room for what follows.
     */
    QUOTED_BEFORE_MATCH = QUOTED_LINE_MAX * 3 / 4,
    /* This many bytes always fit in a struct phrase after they are escaped. */
    PIECE_MAX = sizeof(struct phrase) / ESCAPED_MAX - 1
};

/*
 * Returns whether the line is only an echo of what we typed, or of the hex
 * digits of our ZMODEM header or the "rz" before it.
 */
static bool is_our_echo(const struct quoter *quoter,
                        const struct shown_line *line)
{
    const struct text text = {line->bytes, line->length};
    struct text typed = quoter->facts->text->typed;

    if (typed.length > 0 && typed.bytes[typed.length - 1] == '\r')
        typed.length--;
    if (typed.length > 1 && text_ends_with(text, typed))
        return true;
    return quoter->facts->in_zmodem &&
           (text_contains(text, text_of("00000000000000")) ||
            text_contains(text, text_of("01000000")) ||
            text_ends_with(text, text_of(" rz")));
}

/*
 * Appends a byte to the line if there is room. Escape sequences, bells,
 * backspaces and the protocols' control bytes are left out.
 */
static void add_byte(struct shown_line *line, uint8_t byte)
{
    if (terminal_in_sequence(&line->sequence, byte) || byte == '\a' ||
        byte == XON || byte == ACK || byte == NAK || byte == EOT ||
        byte == ETX || byte == ETB || byte == CAN || byte == BACKSPACE ||
        line->length == QUOTED_LINE_MAX)
        return;
    line->bytes[line->length++] = byte;
    line->has_words |= byte == '\0' || strchr("CKG ", byte) == NULL;
}

/*
 * Our ZMODEM hex header ends with CR, 0x8a and XON, so a tty's echo of the last
 * two bytes starts a new line. Returns the length of any such echo in `line`.
 */
static size_t tail_echo_length(struct text line)
{
    const struct text tail = text_of("\x8a^Q");

    if (line.length >= tail.length &&
        memcmp(line.bytes, tail.bytes, tail.length) == 0)
        return tail.length;
    return line.bytes[0] == tail.bytes[0] ? 1 : 0;
}

/*
 * Moves `cursor` back to the previous line that is worth showing, and returns
 * that line. Returns an empty line if there is none.
 */
static struct shown_line line_before(const struct quoter *quoter,
                                     size_t *cursor)
{
    struct text raw;

    while (device_text_line(quoter->facts->text, cursor, &raw)) {
        struct shown_line line = {.length = 0};

        for (size_t i = tail_echo_length(raw); i < raw.length; i++)
            add_byte(&line, raw.bytes[i]);
        if (line.has_words && !is_our_echo(quoter, &line))
            return line;
    }
    return (struct shown_line){.length = 0};
}

static struct phrase escape_line(const struct shown_line *line)
{
    return escape_bytes((struct text){line->bytes, line->length});
}

static void end_line(struct quoter *quoter)
{
    if (quoter->shown > 0)
        console_clear(quoter->console);
    quoter->line.length = quoter->shown = 0;
    quoter->line.has_words = false;
    quoter->line.sequence = SEQUENCE_NONE;
}

static void show_new_bytes(struct quoter *quoter)
{
    const struct shown_line *line = &quoter->line;

    while (line->has_words && quoter->shown < line->length) {
        const size_t left = line->length - quoter->shown;
        const struct text piece = {line->bytes + quoter->shown,
                                   least(left, PIECE_MAX)};

        console_stream(quoter->console, escape_bytes(piece).text,
                       quoter->facts->plan->script != NULL);
        quoter->shown += piece.length;
        quoter->shown_any |= !quoter->console->muted;
    }
}

static void show_live(struct quoter *quoter, const struct event *event)
{
    for (size_t i = 0; i < event->length; i++) {
        const bool ends = is_line_end(event->bytes[i]);

        if (ends || quoter->line.length == QUOTED_LINE_MAX) {
            show_new_bytes(quoter);
            end_line(quoter);
        }
        if (!ends)
            add_byte(&quoter->line, event->bytes[i]);
    }
    show_new_bytes(quoter);
}

/*
 * Shows the device's last line of text in the terminal's status line, which is
 * otherwise unused until the transfer starts.
 */
static void preview(struct quoter *quoter, micros now)
{
    const struct device_text *heard = quoter->facts->text;
    const bool unfinished = heard->bytes[heard->length - 1] != '\r' &&
                            heard->bytes[heard->length - 1] != '\n';
    size_t cursor = heard->length;
    const struct shown_line last = line_before(quoter, &cursor);
    /*
     * An unfinished line is often only a prompt, so the line before it is shown
     * too.
     */
    const bool is_prompt = unfinished && heard->length - cursor == last.length;
    const struct shown_line before = is_prompt
                                         ? line_before(quoter, &cursor)
                                         : (struct shown_line){.length = 0};

    /*
     * A complete line or a short prompt is always drawn. A long unfinished line
     * is redrawn only at intervals, and not for each byte of a flood.
     */
    if (last.length == 0 || (before.length > 0 && last.length > PROMPT_MAX &&
                             now - quoter->previewed_at < PREVIEW_INTERVAL))
        return;
    quoter->previewed_at = now;
    console_status_ascii(quoter->console,
                         phrase_of("| %s%s%s", escape_line(&before).text,
                                   before.length > 0 ? " | " : "",
                                   escape_line(&last).text)
                             .text);
}

/*
 * Returns the part of a line that comes before the offset `end`, limited to the
 * last `reach` bytes.
 */
static struct shown_line line_up_to(const struct device_text *text, size_t end,
                                    size_t reach)
{
    struct shown_line line = {.length = 0};
    size_t start = end;

    while (start > 0 && end - start < reach &&
           !is_line_end(text->bytes[start - 1]))
        start--;
    while (start < end)
        add_byte(&line, text->bytes[start++]);
    return line;
}

struct shown_line quote_unfinished_line(const struct device_text *text)
{
    return line_up_to(text, text->length, QUOTED_LINE_MAX);
}

static void extend_matched_line(struct quoter *quoter, struct text more)
{
    for (size_t i = 0; i < more.length && quoter->matched_is_unfinished; i++) {
        quoter->matched_is_unfinished = !is_line_end(more.bytes[i]);
        if (quoter->matched_is_unfinished)
            add_byte(&quoter->matched, more.bytes[i]);
    }
}

/*
 * Saves the line in which a --fail text matched, since more lines may arrive
 * before the failure is reported.
 */
static void keep_matched_line(struct quoter *quoter, struct text match)
{
    const struct device_text *text = quoter->facts->text;
    size_t end = text->length;

    while (end > 0 && !text_ends_with((struct text){text->bytes, end}, match))
        end--;
    while (end > 0 && is_line_end(text->bytes[end - 1]))
        end--;
    quoter->matched = line_up_to(text, end, QUOTED_BEFORE_MATCH);
    quoter->matched_is_unfinished = end > 0;
    extend_matched_line(quoter,
                        (struct text){text->bytes + end, text->length - end});
}

void quote_note(struct quoter *quoter, const struct event *event)
{
    const struct facts *facts = quoter->facts;
    const struct report_options *options = &facts->plan->report;
    const struct step_type *type = facts->step->type;

    if (event->kind == EVENT_PACKET_SENT ||
        (event->kind == EVENT_PROGRESS && type->is_transfer))
        end_line(quoter);
    if (event->kind == EVENT_MATCHED &&
        event->bytes != facts->step->dialog.awaited.bytes)
        keep_matched_line(quoter, (struct text){event->bytes, event->length});
    if (event->kind == EVENT_HEARD)
        extend_matched_line(quoter, (struct text){event->bytes, event->length});
    if (!device_text_includes(facts->text, event) || event->length == 0 ||
        options->quiet)
        return;
    /*
     * Captured text is data, and may be going to the screen already, so a
     * script does not show it.
     */
    const bool captured = type->flow == FLOW_IN && !type->is_transfer;

    if (options->verbose || (facts->plan->script != NULL && !captured))
        show_live(quoter, event);
    else if (type->is_transfer && facts->counts.began_at == 0 &&
             !options->no_preview && quoter->console->redraws)
        preview(quoter, event->time);
}

static void quote_line(const struct quoter *quoter,
                       const struct shown_line *line, bool explains_failure)
{
    char text[ESCAPED_MAX * QUOTED_LINE_MAX + 1];
    size_t length = 0;

    if (line->length == 0)
        return;
    /*
     * The console's listener gets the bytes unescaped, so UTF-8 is preserved.
     * Only NUL must be escaped here, because it would end the string.
     */
    for (size_t i = 0; i < line->length; i++)
        length += (size_t)snprintf(text + length, sizeof text - length,
                                   line->bytes[i] == 0 ? "\\x%02x" : "%c",
                                   line->bytes[i]);
    if (explains_failure)
        console_notify_listener(quoter->console, MESSAGE_DEVICE, text);
    /* A script has already shown the line as it arrived. */
    if (quoter->facts->plan->script == NULL || !quoter->shown_any)
        console_say(quoter->console, "the device said: %s",
                    escape_line(line).text);
}

void quote_last_lines(const struct quoter *quoter, bool explains_failure)
{
    const struct shown_line *matched = &quoter->matched;
    struct shown_line lines[LINES_QUOTED];
    size_t cursor = quoter->facts->text->length;
    bool has_matched_line = false;

    for (size_t i = LINES_QUOTED; i-- > 0;) {
        lines[i] = line_before(quoter, &cursor);
        has_matched_line |=
            text_contains((struct text){lines[i].bytes, lines[i].length},
                          (struct text){matched->bytes, matched->length});
    }
    if (!has_matched_line)
        quote_line(quoter, matched, explains_failure);
    for (size_t i = 0; i < LINES_QUOTED; i++)
        quote_line(quoter, &lines[i], explains_failure);
}
