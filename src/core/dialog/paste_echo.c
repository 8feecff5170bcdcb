/* Follows the echo of each pasted line. paste_echo.h explains the rule. */
#include "core/dialog/paste_echo.h"

#include <string.h>

#include "core/ascii.h"

enum {
    /* This many of a line's last bytes, followed by LF, complete its echo. */
    TAIL_LENGTH = 16
};

static bool is_visible(uint8_t byte)
{
    return byte > ' ' && byte <= '~';
}

static uint8_t lower_case(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte - 'A' + 'a') : byte;
}

/*
 * Copies the text's visible bytes, in lower case, to `out`, which must have
 * room for TEXT_MAX bytes.
 */
static struct text visible_part(struct text text, uint8_t *out)
{
    size_t length = 0;

    for (size_t i = 0; i < text.length; i++)
        if (is_visible(text.bytes[i]))
            out[length++] = lower_case(text.bytes[i]);
    return (struct text){out, length};
}

static struct text typed_between(const struct paste_echo *echo, size_t start,
                                 size_t end)
{
    return (struct text){echo->typed + start, end - start};
}

/* Returns the typed line that begins at `start`, without its LF. */
static struct text line_at(const struct paste_echo *echo, size_t start)
{
    const uint8_t *end =
        memchr(echo->typed + start, '\n', echo->typed_length - start);

    return typed_between(echo, start,
                         end != NULL ? (size_t)(end - echo->typed)
                                     : echo->typed_length);
}

static struct text last_bytes(struct text text, size_t count)
{
    count = least(count, text.length);
    return (struct text){text.bytes + text.length - count, count};
}

static struct text heard_text(const struct paste_echo *echo)
{
    return (struct text){echo->heard, echo->heard_length};
}

static size_t line_end(const struct paste_echo *echo)
{
    return echo->line_start + line_at(echo, echo->line_start).length;
}

bool paste_echo_line_is_typed(const struct paste_echo *echo)
{
    return echo->line_start == echo->typed_length ||
           line_end(echo) < echo->typed_length;
}

bool paste_echo_line_is_last(const struct paste_echo *echo)
{
    return line_end(echo) + 1 >= echo->typed_length;
}

static bool whole_line_has_come(const struct paste_echo *echo)
{
    return echo->cursor < echo->typed_length &&
           echo->typed[echo->cursor] == '\n';
}

void paste_echo_forget(struct paste_echo *echo)
{
    echo->typed_length = echo->line_start = echo->cursor = 0;
    echo->heard_length = 0;
    echo->may_be_redrawing = echo->fail_line_has_ended = false;
    echo->held = (struct matches){0};
    echo->unexplained_fail = NULL;
}

void paste_echo_note_typed(struct paste_echo *echo, struct text text)
{
    if (echo->typed_length + text.length > sizeof echo->typed) {
        const size_t dropped = echo->typed_length - PASTE_TYPED_KEPT;

        memmove(echo->typed, echo->typed + dropped, PASTE_TYPED_KEPT);
        echo->typed_length = PASTE_TYPED_KEPT;
        echo->line_start -= least(echo->line_start, dropped);
        echo->cursor -= least(echo->cursor, dropped);
    }
    for (size_t i = 0; i < text.length; i++) {
        const uint8_t byte = text.bytes[i];
        const bool in_line = echo->typed_length > 0 &&
                             echo->typed[echo->typed_length - 1] != '\n';

        if (is_visible(byte))
            echo->typed[echo->typed_length++] = lower_case(byte);
        else if (in_line && is_line_end(byte))
            echo->typed[echo->typed_length++] = '\n';
    }
}

/*
 * Finishes the echo of the current line, and drops the held matches. `heard`
 * must end where the echo ends.
 *
 * The output of an earlier command can resemble the start of this line, so a
 * --fail text in that output may have been held by mistake. If the device then
 * ended its line and printed an exact echo afterwards, the held text was its
 * own output after all.
 */
static void complete_line(struct paste_echo *echo, struct text heard)
{
    const struct text line = line_at(echo, echo->line_start);

    if (echo->types_ahead && echo->fail_line_has_ended &&
        echo->heard_since_fail_line >= line.length &&
        text_ends_with(heard, line))
        echo->confirmed_fail = echo->held.fail;
    echo->line_start = echo->cursor = line_end(echo) + 1;
    echo->may_be_redrawing = echo->fail_line_has_ended = false;
    echo->held = (struct matches){0};
}

static void note_visible(struct paste_echo *echo, uint8_t byte)
{
    if (echo->heard_length == sizeof echo->heard) {
        echo->heard_length = PASTE_HEARD_KEPT;
        memcpy(echo->heard, echo->heard + PASTE_HEARD_KEPT, PASTE_HEARD_KEPT);
    }
    echo->heard[echo->heard_length++] = byte;
    if (whole_line_has_come(echo)) {
        if (echo->may_be_redrawing &&
            text_contains(line_at(echo, echo->line_start),
                          last_bytes(heard_text(echo), ++echo->redrawn)))
            return;
        complete_line(echo, (struct text){echo->heard, echo->heard_length - 1});
    }
    echo->heard_since_fail_line++;
    if (echo->cursor < echo->typed_length && echo->typed[echo->cursor] == byte)
        echo->cursor++;
}

/* Returns whether the match could be the echo of that typed text. */
static bool occurs_in(struct text typed, struct text match)
{
    uint8_t bytes[TEXT_MAX];
    const struct text visible = visible_part(match, bytes);

    /*
     * The match has no visible bytes. The echo of any line may contain spaces,
     * but not a control byte such as XON.
     */
    if (visible.length == 0)
        return typed.length > 0 && match.bytes[0] == ' ';
    return text_contains(typed, visible);
}

/*
 * Returns whether the device has just printed the whole of a typed line that
 * contains the match.
 */
static bool repeats_typed_line(const struct paste_echo *echo, struct text match)
{
    for (size_t start = 0; start < echo->typed_length;) {
        const struct text line = line_at(echo, start);

        if (text_ends_with(heard_text(echo),
                           last_bytes(line, PASTE_HEARD_KEPT)) &&
            occurs_in(line, match))
            return true;
        start += line.length + 1;
    }
    return false;
}

/*
 * Handles an LF from the device. Returns a --fail text if the line that has
 * just ended shows it to be the device's own output, and otherwise NULL.
 */
static const struct text *note_line_feed(struct paste_echo *echo)
{
    const struct text *fail = echo->unexplained_fail;

    echo->unexplained_fail = NULL;
    if (whole_line_has_come(echo)) {
        complete_line(echo, heard_text(echo));
    } else if (line_end(echo) < echo->typed_length &&
               text_ends_with(
                   heard_text(echo),
                   last_bytes(line_at(echo, echo->line_start), TAIL_LENGTH))) {
        if (fail != NULL && occurs_in(line_at(echo, echo->line_start), *fail))
            fail = NULL;
        complete_line(echo, heard_text(echo));
    } else if (echo->held.fail != NULL && !echo->fail_line_has_ended) {
        echo->fail_line_has_ended = true;
        echo->heard_since_fail_line = 0;
    }
    return fail != NULL && echo->types_ahead && repeats_typed_line(echo, *fail)
               ? NULL
               : fail;
}

/* Holds back each match that may be an echo, and returns the others. */
static struct matches hold_back(struct paste_echo *echo, struct matches found)
{
    const struct text line = line_at(echo, echo->line_start);
    const struct text recent =
        echo->types_ahead ? typed_between(echo, 0, echo->typed_length) : line;

    if (found.prompt != NULL && occurs_in(line, *found.prompt)) {
        echo->held.prompt = found.prompt;
        found.prompt = NULL;
    }
    if (found.fail == NULL)
        return found;
    if (occurs_in(typed_between(echo, echo->line_start, echo->cursor),
                  *found.fail))
        echo->held.fail = found.fail;
    else if (occurs_in(recent, *found.fail))
        echo->unexplained_fail = found.fail;
    else
        return found;
    found.fail = NULL;
    return found;
}

struct matches paste_echo_note_heard(struct paste_echo *echo, uint8_t byte,
                                     struct matches found)
{
    const bool in_sequence = terminal_in_sequence(&echo->sequence, byte);

    if (is_visible(byte) && !in_sequence) {
        note_visible(echo, lower_case(byte));
    } else if ((in_sequence || byte == '\r' || byte == BACKSPACE) &&
               whole_line_has_come(echo)) {
        echo->may_be_redrawing = true;
        echo->redrawn = 0;
    }
    /*
     * A match that ends inside an escape sequence is ignored, unless the --fail
     * text has an ESC itself. bash sends ESC [ ? 2004 h with each prompt, which
     * would otherwise match --fail '?'.
     */
    if (in_sequence && found.fail != NULL &&
        memchr(found.fail->bytes, '\033', found.fail->length) == NULL)
        found.fail = NULL;
    if (found.prompt != NULL || found.fail != NULL)
        found = hold_back(echo, found);
    if (byte == '\n') {
        const struct text *fail = note_line_feed(echo);

        found.fail = found.fail != NULL ? found.fail : fail;
    }
    found.fail = found.fail != NULL ? found.fail : echo->confirmed_fail;
    echo->confirmed_fail = NULL;
    return found;
}

struct matches paste_echo_release(struct paste_echo *echo)
{
    struct matches own = echo->held;

    /*
     * Some old machines end the echo of a line with a bare CR. If nothing has
     * followed the CR, the echo was complete and the held --fail text was part
     * of it.
     */
    if (echo->may_be_redrawing && echo->redrawn == 0)
        own.fail = NULL;
    if (echo->unexplained_fail != NULL)
        own.fail = echo->unexplained_fail;
    echo->held = (struct matches){0};
    echo->unexplained_fail = NULL;
    return own;
}
