/*
 * Finds clues in the bytes that the device sends outside packets, including its
 * echo of what we send.
 */
#include "report/cause/clues.h"

#include <ctype.h>
#include <string.h>

#include "core/ascii.h"
#include "report/show.h"

/* A pause of this length sets a prompt apart from the letters of a text. */
#define PROMPT_QUIET (20 * MILLISECOND)
#define ECHO_DELAY_MAX (250 * MILLISECOND)
#define INSTANT_ECHO_MAX (2 * MILLISECOND)

enum {
    /* A menu or a banner is at least this long. */
    BANNER_MIN = 16,
    /*
     * The device's line editor may wrap a long command, so only this many bytes
     * at the command's end are looked for in the echo.
     */
    COMMAND_END_MAX = 8,
    /*
     * This many lines are searched for a login prompt, because the device may
     * have taken our own requests for a user name and printed another line.
     */
    LOGIN_LINES = 2,
    TELNET_WILL = 0xfb,
    /* An echo of fewer bytes than this could match by chance. */
    ECHO_MIN = 3,
    JUNK_MIN = 4,
    /*
     * Text must have this many bytes, all of one parity, to show that parity.
     */
    PARITY_MIN = 8,
    ECHOES_FOR_PROOF = 4
};

/*
 * Returns whether telnet's IAC, followed by WILL, WONT, DO or DONT, starts
 * `from_end` bytes before the end of the text.
 */
static bool opens_option(struct text text, size_t from_end)
{
    if (text.length < from_end)
        return false;
    const uint8_t *pair = text.bytes + text.length - from_end;

    return pair[0] == TELNET_IAC && pair[1] >= TELNET_WILL &&
           pair[1] != TELNET_IAC;
}

/*
 * Checks whether the typed text has been echoed, with or without its start.
 * This is called for each new byte, which is the last byte of `heard`.
 */
static void note_echo(struct text_clues *clues, struct text typed,
                      struct text heard)
{
    const uint8_t *cr = memchr(typed.bytes, '\r', typed.length);
    const size_t length =
        cr != NULL ? (size_t)(cr - typed.bytes) : typed.length;
    const uint8_t byte = heard.bytes[heard.length - 1];
    const struct text line = {heard.bytes, heard.length - 1};

    if (length < ECHO_MIN ||
        text_ends_with(heard, (struct text){typed.bytes, ECHO_MIN})) {
        clues->echo_awaited = false;
        return;
    }
    /*
     * The start was lost if a line ends with at least half of the typed text,
     * but not with all of it.
     */
    for (size_t lost = 1; is_line_end(byte) && 2 * lost <= length; lost++)
        clues->start_lost |= text_ends_with(
            line, (struct text){typed.bytes + lost, length - lost});
    clues->echo_awaited = !clues->start_lost;
}

static void note_parity(struct text_clues *clues, uint8_t byte)
{
    const uint8_t low = parity_strip(PARITY_EVEN, byte);

    /* NULs are ignored, as a punched tape's leader is NULs in any parity. */
    if (byte == 0)
        return;
    clues->even_bytes += parity_of(byte) == PARITY_EVEN ? 1 : 0;
    clues->odd_bytes += parity_of(byte) == PARITY_ODD ? 1 : 0;
    clues->high_bytes += byte != low ? 1 : 0;
    clues->seven_bit_text += is_text(low) ? 1 : 0;
    clues->high_bit_signals +=
        byte != low && (low == 'C' || low == NAK || low == XOFF) ? 1 : 0;
}

/*
 * Returns whether the bytes heard look like 7-bit text with parity. A few bytes
 * are enough if one of them is a C, NAK or XOFF with bit 7 set.
 */
static bool shows_parity(const struct text_clues *clues)
{
    const size_t bytes = clues->even_bytes + clues->odd_bytes;

    return (clues->even_bytes == 0 || clues->odd_bytes == 0) &&
           clues->high_bytes > 0 &&
           (clues->high_bit_signals > 0 ||
            (bytes >= PARITY_MIN && 4 * clues->seven_bit_text >= 3 * bytes));
}

/*
 * Returns whether the text contains any of the words, ignoring case. The words
 * must be in lower case, and their list must end with NULL.
 */
static bool mentions(struct text text, const char *const *words)
{
    uint8_t lowered[QUOTED_LINE_MAX];

    text.length = least(text.length, sizeof lowered);
    for (size_t i = 0; i < text.length; i++)
        lowered[i] = (uint8_t)tolower(text.bytes[i]);
    for (; *words != NULL; words++)
        if (text_contains((struct text){lowered, text.length}, text_of(*words)))
            return true;
    return false;
}

static bool is_at_pager(const struct device_text *text)
{
    static const char *const signs[] = {
        "-more-",        "- more -", "-(more", "more: <space>",
        "press any key", "(end)",    NULL};
    const struct shown_line line = quote_unfinished_line(text);

    return mentions((struct text){line.bytes, line.length}, signs);
}

static bool asks_for_login(const struct device_text *text)
{
    static const char *const signs[] = {
        "login:", "username:", "password:", "login incorrect", NULL};
    static const char *const greetings[] = {"last login", "# ", "$ ", NULL};
    size_t cursor = text->length;
    struct text line;

    for (unsigned i = 0;
         i < LOGIN_LINES && device_text_line(text, &cursor, &line) &&
         !mentions(line, greetings);
         i++)
        if (mentions(line, signs))
            return true;
    return false;
}

/* Returns whether any line ends as the echo of the command would. */
static bool has_echo_of(const struct device_text *device, struct text command)
{
    const size_t length = least(command.length, COMMAND_END_MAX);
    const struct text end = {command.bytes + command.length - length, length};
    size_t cursor = device->length;
    struct text line;

    while (device_text_line(device, &cursor, &line))
        if (text_ends_with(line, end))
            return true;
    return false;
}

static bool command_was_lost(const struct clues *clues)
{
    const struct device_text *device = clues->facts->text;
    const struct text_clues *text = &clues->text;
    struct text command = device->typed;

    command.length -= text_ends_with(command, text_of("\r")) ? 1 : 0;
    if (!device->typed_last || command.length == 0 ||
        text->unframed < BANNER_MIN || text->first_heard == command.bytes[0])
        return false;
    /*
     * A command of one or two keys could match anywhere, so only the first byte
     * heard, which was tested above, counts as its echo.
     */
    return command.length < ECHO_MIN || !has_echo_of(device, command);
}

static void note_unframed(struct text_clues *clues, struct text heard,
                          micros time)
{
    const uint8_t byte = heard.bytes[heard.length - 1];
    const uint8_t before =
        clues->unframed > 0 ? heard.bytes[heard.length - 2] : 0;
    const bool quiet = time - clues->heard_at >= PROMPT_QUIET;
    const bool prompt = byte == 'C' || byte == 'G' || byte == NAK;

    if (clues->prompt_pending && quiet)
        clues->prompts++;
    clues->prompt_pending =
        prompt && (quiet || !isalnum(before) || before == byte);
    clues->heard_at = time;
    clues->first_heard = clues->unframed == 0 ? byte : clues->first_heard;
    clues->unframed++;
    note_parity(clues, byte);
    clues->junk += !is_text(byte) && !prompt && byte != CAN && byte != EOT;
    clues->zmodem |= text_ends_with(heard, text_of("**\030B0"));
    /*
     * One telnet request is enough if it is the first thing heard. Otherwise
     * two must arrive in a row.
     */
    clues->telnet_options |= opens_option(heard, 2) &&
                             (clues->unframed == 2 || opens_option(heard, 5));
    if (byte == clues->sent_prompt && byte != 0 &&
        time - clues->sent_prompt_at < ECHO_DELAY_MAX) {
        clues->echoes++;
        clues->instant_echoes +=
            time - clues->sent_prompt_at <= INSTANT_ECHO_MAX ? 1 : 0;
        clues->sent_prompt = 0;
    }
}

void clues_text_begin_step(struct text_clues *text)
{
    *text = (struct text_clues){.heard_earlier =
                                    text->heard_earlier || text->unframed > 0,
                                .telnet_options = text->telnet_options,
                                .echo_awaited = text->echo_awaited,
                                .start_lost = text->start_lost,
                                .typed_at_receiver = text->typed_at_receiver};
}

void clues_text_note(struct clues *clues, const struct event *event)
{
    const struct device_text *device = clues->facts->text;
    const size_t length =
        device_text_includes(device, event) ? event->length : 0;
    struct text_clues *text = &clues->text;

    for (size_t later = length; later-- > 0;) {
        const struct text heard = device_text_before(device, later);

        note_unframed(text, heard, event->time);
        if (text->echo_awaited)
            note_echo(text, device->typed, heard);
    }
    switch (event->kind) {
    case EVENT_TYPED:
        text->typed_at_receiver =
            text->prompt_pending && event->length > ECHO_MIN;
        text->echo_awaited = true;
        text->start_lost = false;
        break;
    case EVENT_REFUSAL:
        text->refusal = event->refusal;
        break;
    case EVENT_MATCHED:
        text->matched = (struct text){event->bytes, event->length};
        break;
    case EVENT_SENT:
        if (event->length == 1) {
            text->sent_prompt = event->bytes[0];
            text->sent_prompt_at = event->time;
            text->prompts_sent++;
        }
        break;
    case EVENT_MORE_WANTED:
        text->more_wanted = true;
        break;
    case EVENT_PROGRESS:
        text->command_ignored |= text->echo_awaited && text->typed_at_receiver;
        text->echo_awaited = text->start_lost = false;
        text->refusal = REFUSAL_NONE;
        break;
    default:
        break;
    }
}

void clues_text_find(const struct clues *clues, bool *found)
{
    const struct device_text *device = clues->facts->text;
    const struct step *step = clues->facts->step;
    const struct text_clues *text = &clues->text;

    found[NO_TEXT] = text->unframed == 0;
    found[ONLY_SILENCE] = text->unframed == 0 && !text->heard_earlier;
    /* A third is enough, as a wrong rate still gives some printable bytes. */
    found[JUNK] = text->junk >= JUNK_MIN && text->junk * 3 > text->unframed;
    found[EVEN_PARITY] = shows_parity(text) && text->even_bytes > 0;
    found[ODD_PARITY] = shows_parity(text) && text->odd_bytes > 0;
    found[AT_PAGER] = !step->type->is_transfer && is_at_pager(device);
    found[PROMPTS] = text->prompts > 0 || text->prompt_pending;
    found[PROMPTS_UNASKED] =
        text->prompts + text->prompt_pending > 1 ||
        (found[PROMPTS] && text->prompts_sent > 1 && text->echoes == 0);
    found[PROMPTS_G] =
        text->prompt_pending &&
        text_ends_with(device_text_before(device, 0), text_of("G"));
    found[OFFERS_ZMODEM] = text->zmodem && clues->packets.passed == 0;
    found[TELNET_NEGOTIATION] = text->telnet_options;
    found[MORE_WANTED] = text->more_wanted;
    found[TYPED_NOTHING] = step->type->operand == OPERAND_AWAITED &&
                           device->typed.length == 0 &&
                           step->dialog.typed.length == 0;
    found[TYPED_ONE_KEY] =
        device->typed.length == 2 && device->typed.bytes[1] == '\r';
    found[COMMAND_LOST] = command_was_lost(clues);
    found[ASKS_FOR_LOGIN] = asks_for_login(device);
    found[START_NOT_ECHOED] =
        !text_contains(device_text_fresh(device), text_of("^B^A\376"));
    found[START_LOST] = text->start_lost;
    found[COMMAND_IGNORED] = text->command_ignored;
    /*
     * A shell echoes each C but treats NAK as ^U, so a few echoes are enough.
     */
    found[PROMPTS_ECHOED] =
        text->echoes > 0 && (text->echoes >= text->prompts_sent ||
                             text->echoes >= ECHOES_FOR_PROOF);
    found[NAKS_ECHOED_AT_ONCE] = text->instant_echoes > ECHOES_FOR_PROOF &&
                                 text->instant_echoes >= text->prompts_sent;
    found[ECHOED_AT_ONCE] =
        text->prompts_sent > 1 && text->instant_echoes >= text->prompts_sent;
    found[ECHOED_WITH_TEXT] =
        found[PROMPTS_ECHOED] && text->unframed > text->prompts_sent;
}
