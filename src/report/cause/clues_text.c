/* Clues in what the device sends outside packets, and in its echo of ours. */
#include "report/cause/clues.h"

#include <ctype.h>
#include <string.h>

#include "core/ascii.h"
#include "report/show.h"

#define PROMPT_QUIET (20 * MILLISECOND)
#define ECHO_DELAY_MAX (250 * MILLISECOND)
#define INSTANT_ECHO_MAX (2 * MILLISECOND)

enum {
    /* A menu or a banner is at least this long. */
    BANNER_MIN = 16,
    /* An editor may wrap a long command, so only this much of its end is
     * sought. */
    COMMAND_END_MAX = 8,
    /* At a login prompt, our own requests may have been taken for a name. */
    LOGIN_LINES = 2,
    TELNET_WILL = 0xfb,
    ECHO_MIN = 3, /* fewer bytes may match by chance */
    JUNK_MIN = 4,
    PARITY_MIN = 8, /* bytes, all with the same parity */
    ECHOES_FOR_PROOF = 4
};

/* Telnet's IAC, then WILL, WONT, DO or DONT, so far from the text's end. */
static bool opens_option(struct text text, size_t from_end)
{
    if (text.length < from_end)
        return false;
    const uint8_t *pair = text.bytes + text.length - from_end;

    return pair[0] == TELNET_IAC && pair[1] >= TELNET_WILL &&
           pair[1] != TELNET_IAC;
}

/* For each new byte, which is the last of `heard`. */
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
    /* A line may end in most of what was typed, though not in all of it. */
    for (size_t lost = 1; (byte == '\r' || byte == '\n') && 2 * lost <= length;
         lost++)
        clues->start_lost |= text_ends_with(
            line, (struct text){typed.bytes + lost, length - lost});
    clues->echo_awaited = !clues->start_lost;
}

static void note_parity(struct text_clues *clues, uint8_t byte)
{
    const uint8_t low = parity_strip(PARITY_EVEN, byte);

    /* A punched tape's leader is NULs, whatever the parity. */
    if (byte == 0)
        return;
    clues->even_bytes += parity_of(byte) == PARITY_EVEN ? 1 : 0;
    clues->odd_bytes += parity_of(byte) == PARITY_ODD ? 1 : 0;
    clues->high_bytes += byte != low ? 1 : 0;
    clues->seven_bit_text += is_text(low) ? 1 : 0;
    clues->marked_signals +=
        byte != low && (low == 'C' || low == NAK || low == XOFF) ? 1 : 0;
}

/* A few bytes are enough if one of them is a prompt or an XOFF with bit 7 set.
 */
static bool shows_parity(const struct text_clues *clues)
{
    const size_t bytes = clues->even_bytes + clues->odd_bytes;

    return (clues->even_bytes == 0 || clues->odd_bytes == 0) &&
           clues->high_bytes > 0 &&
           (clues->marked_signals > 0 ||
            (bytes >= PARITY_MIN && 4 * clues->seven_bit_text >= 3 * bytes));
}

/* Returns whether the text holds any of the words, which are in lower case and
 * end with NULL. */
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
    /* One or two keys could match anywhere, so their echo must come first. */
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
    /* One request is enough if the line opens with it. */
    clues->telnet_options |= opens_option(heard, 2) &&
                             (clues->unframed == 2 || opens_option(heard, 5));
    if (byte == clues->asked && byte != 0 &&
        time - clues->asked_at < ECHO_DELAY_MAX) {
        clues->echoes++;
        clues->instant_echoes +=
            time - clues->asked_at <= INSTANT_ECHO_MAX ? 1 : 0;
        clues->asked = 0;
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
    const size_t length = device_text_takes(device, event) ? event->length : 0;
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
            text->asked = event->bytes[0];
            text->asked_at = event->time;
            text->asks++;
        }
        break;
    case EVENT_MORE_WANTED:
        text->more_wanted = true;
        break;
    case EVENT_PROGRESS:
        text->command_unheard |= text->echo_awaited && text->typed_at_receiver;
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
    /* Over a third of it, as a wrong rate still gives some printable bytes. */
    found[JUNK] = text->junk >= JUNK_MIN && text->junk * 3 > text->unframed;
    found[EVEN_PARITY] = shows_parity(text) && text->even_bytes > 0;
    found[ODD_PARITY] = shows_parity(text) && text->odd_bytes > 0;
    found[AT_PAGER] = !step->type->is_transfer && is_at_pager(device);
    found[PROMPTS] = text->prompts > 0 || text->prompt_pending;
    found[PROMPTS_UNASKED] =
        text->prompts + text->prompt_pending > 1 ||
        (found[PROMPTS] && text->asks > 1 && text->echoes == 0);
    found[PROMPTS_G] =
        text->prompt_pending &&
        text_ends_with(device_text_before(device, 0), text_of("G"));
    found[OFFERS_ZMODEM] = text->zmodem && clues->packets.passed == 0;
    found[NEGOTIATES] = text->telnet_options;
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
    found[COMMAND_UNHEARD] = text->command_unheard;
    /* A shell echoes each C, but takes NAK as ^U. */
    found[PROMPTS_ECHOED] =
        text->echoes > 0 &&
        (text->echoes >= text->asks || text->echoes >= ECHOES_FOR_PROOF);
    found[NAKS_ECHOED_AT_ONCE] = text->instant_echoes > ECHOES_FOR_PROOF &&
                                 text->instant_echoes >= text->asks;
    found[ECHOED_AT_ONCE] =
        text->asks > 1 && text->instant_echoes >= text->asks;
    found[ECHOED_WITH_TEXT] =
        found[PROMPTS_ECHOED] && text->unframed > text->asks;
}
