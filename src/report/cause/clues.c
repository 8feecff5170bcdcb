#include "report/cause/clues.h"

#include <ctype.h>
#include <string.h>

#include "core/ascii.h"
#include "core/crc.h"

#define PROMPT_QUIET (20 * MILLISECOND)
#define ECHO_DELAY_MAX (250 * MILLISECOND)

enum {
    IAC = 0xff,
    TELNET_WILL = 0xfb,
    PACKET_MAX = 2048,
    ECHO_MIN = 3 /* fewer bytes may match by chance */
};

/* Telnet's IAC, then WILL, WONT, DO or DONT, so far from the text's end. */
static bool opens_option(struct text text, size_t from_end)
{
    if (text.length < from_end)
        return false;
    const uint8_t *pair = text.bytes + text.length - from_end;

    return pair[0] == IAC && pair[1] >= TELNET_WILL && pair[1] != IAC;
}

/* `heard` ends in the byte that is news. */
static void note_echo(struct clues *clues, struct text heard)
{
    const struct text typed = clues->text->typed;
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

static unsigned parity_of(uint8_t byte)
{
    unsigned parity = 0;

    for (; byte != 0; byte >>= 1)
        parity ^= byte & 1U;
    return parity;
}

static void note_loose(struct clues *clues, struct text heard, micros time)
{
    const uint8_t byte = heard.bytes[heard.length - 1];
    const uint8_t before = clues->loose > 0 ? heard.bytes[heard.length - 2] : 0;
    const bool quiet = time - clues->heard_at >= PROMPT_QUIET;
    const bool prompt = byte == 'C' || byte == 'G' || byte == NAK;

    if (clues->prompt_pending && quiet)
        clues->prompts++;
    clues->prompt_pending =
        prompt && (quiet || !isalnum(before) || before == byte);
    clues->heard_at = time;
    clues->loose++;
    clues->with_parity[parity_of(byte)] += is_text(byte & 0x7f);
    clues->eot_heard |= byte == EOT && clues->blocks_passed > 0;
    clues->junk += !is_text(byte) && !prompt && byte != CAN && byte != EOT;
    clues->zmodem |= text_ends_with(heard, text_of("**\030B0"));
    /* One request is enough if the line opens with it. */
    clues->telnet_options |=
        opens_option(heard, 2) && (clues->loose == 2 || opens_option(heard, 5));
    if (byte == clues->asked && byte != 0 &&
        time - clues->asked_at < ECHO_DELAY_MAX) {
        clues->echoes++;
        clues->asked = 0;
    }
    /* Block 1, as a cooked tty echoes it. */
    clues->caret_echo |= text_ends_with(heard, text_of("^A^A\376")) ||
                         text_ends_with(heard, text_of("^B^A\376"));
    if (clues->echo_awaited)
        note_echo(clues, heard);
}

static bool added_by_telnet(const uint8_t *pair)
{
    return (pair[0] == IAC && pair[1] == IAC) ||
           (pair[0] == '\r' && pair[1] == '\0');
}

static bool added_by_newline(const uint8_t *pair)
{
    return pair[0] == '\r' && pair[1] == '\n';
}

/* Proves a cause: with one byte left of each such pair, the check holds. */
static bool sound_without(const struct event *event,
                          bool (*added)(const uint8_t *pair), size_t kept)
{
    uint8_t block[PACKET_MAX];
    size_t length = 0;
    size_t i = 0;

    while (i < event->length && length < sizeof block) {
        const bool pair = i + 1 < event->length && added(event->bytes + i);

        block[length++] = event->bytes[i + (pair ? kept : 0)];
        i += pair ? 2 : 1;
    }
    return i == event->length && length < i &&
           event->packet.is_sound(block, length);
}

static bool sound_with_flow_byte(const struct event *event)
{
    uint8_t block[PACKET_MAX];

    for (size_t i = 0; i < 2 * (event->length + 1); i++) {
        const size_t at = i / 2;

        memcpy(block, event->bytes, at);
        block[at] = i % 2 == 0 ? XON : XOFF;
        memcpy(block + at + 1, event->bytes + at, event->length - at);
        if (event->packet.is_sound(block, event->length + 1))
            return true;
    }
    return false;
}

static unsigned awkward_bytes(const uint8_t *bytes, size_t length)
{
    unsigned holds = 0;

    if (memchr(bytes, XON, length) != NULL ||
        memchr(bytes, XOFF, length) != NULL)
        holds |= HOLDS_FLOW;
    if (memchr(bytes, IAC, length) != NULL)
        holds |= HOLDS_IAC;
    if (memchr(bytes, '\n', length) != NULL)
        holds |= HOLDS_NEWLINE;
    return holds;
}

static bool is_flow(uint8_t byte)
{
    return byte == XON || byte == XOFF;
}

static void note_copy(struct copies *copies, const struct event *event)
{
    const uint8_t *bytes = event->bytes;
    const size_t size = event->packet.data_size;
    const size_t full = event->packet.due_length;
    const uint8_t number = (uint8_t)event->packet.place;
    uint8_t all_bits = 0;

    if (size == 0 || event->packet.is_sound == NULL)
        return;
    /* Not of the end: a sender may change its check between copies. */
    const size_t compared = size - FLOW_BYTES_MAX;
    const uint16_t fingerprint =
        crc16(bytes, event->length < compared ? event->length : compared);

    for (size_t i = 0; i < event->length; i++)
        all_bits |= bytes[i];
    copies->identical =
        copies->count == 0 ||
        (copies->identical && fingerprint == copies->fingerprint);
    copies->fingerprint = fingerprint;
    copies->count++;
    copies->seven_bit += all_bits < 0x80 && (bytes[1] ^ bytes[2]) == 0x7f;
    copies->checksum += event->packet.passes_other_check;
    copies->telnet += sound_without(event, added_by_telnet, 0);
    copies->newline += sound_without(event, added_by_newline, 1);
    copies->flow_bytes |=
        (awkward_bytes(bytes, event->length) & HOLDS_FLOW) != 0;
    copies->flow_number += is_flow(number) && (bytes[1] ^ number) == 0xff;
    if (event->length < full) {
        copies->shorts++;
        copies->missing = full - event->length;
        copies->flow_proved = copies->missing == 1 && copies->count > 1 &&
                              copies->identical && sound_with_flow_byte(event);
    }
}

void clues_begin_step(struct clues *clues)
{
    /* A server negotiates once, whichever step is there to hear it. */
    *clues = (struct clues){.text = clues->text,
                            .telnet_options = clues->telnet_options,
                            .heard_earlier =
                                clues->heard_earlier || clues->loose > 0,
                            .echo_awaited = clues->echo_awaited,
                            .typed_at_receiver = clues->typed_at_receiver,
                            .start_lost = clues->start_lost};
}

void clues_note(struct clues *clues, const struct event *event)
{
    if (device_text_takes(clues->text, event))
        for (size_t later = event->length; later-- > 0;)
            note_loose(clues, device_text_before(clues->text, later),
                       event->time);
    switch (event->kind) {
    case EVENT_TYPED:
        clues->typed_at_receiver =
            clues->prompt_pending && event->length > ECHO_MIN;
        clues->echo_awaited = true;
        clues->start_lost = false;
        break;
    case EVENT_ANSWER:
        clues->answer = event->answer;
        break;
    case EVENT_MATCHED:
        clues->matched = (struct text){event->bytes, event->length};
        break;
    case EVENT_SENT:
        if (event->length == 1) {
            clues->asked = event->bytes[0];
            clues->asked_at = event->time;
            clues->asks++;
        }
        break;
    case EVENT_MORE_WANTED:
        clues->more_wanted = true;
        break;
    case EVENT_PACKET_HEARD:
        clues->packet_heard = true;
        break;
    case EVENT_DAMAGE_HEARD:
        note_copy(&clues->copies, event);
        break;
    case EVENT_PACKET_SENT:
        if (event->packet.is_sound == NULL)
            break; /* its protocol escapes the awkward bytes */
        clues->holds = awkward_bytes(event->bytes, event->length);
        clues->size_sent = event->packet.data_size;
        clues->header_in_hand = event->packet.place == 0;
        break;
    case EVENT_RETRY:
        clues->retries++;
        break;
    case EVENT_PROGRESS:
        clues->command_unheard |=
            clues->echo_awaited && clues->typed_at_receiver;
        clues->echo_awaited = clues->start_lost = clues->eot_heard = false;
        clues->copies = (struct copies){0};
        clues->passed |= clues->holds;
        clues->holds = 0;
        clues->blocks_passed++;
        clues->retries_passed = clues->retries;
        break;
    default:
        break;
    }
}
