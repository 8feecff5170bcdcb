#include "report/evidence.h"

#include <ctype.h>
#include <string.h>

#include "core/ascii.h"
#include "core/crc.h"
#include "report/transcript.h"

#define PROMPT_QUIET (20 * MILLISECOND)
#define ECHO_DELAY_MAX (250 * MILLISECOND)

enum {
    IAC = 0xff,
    TELNET_WILL = 0xfb,
    PACKET_MAX = 2048
};

/* Telnet's IAC, then WILL, WONT, DO or DONT. */
static bool opens_option(const uint8_t *pair)
{
    return pair[0] == IAC && pair[1] >= TELNET_WILL && pair[1] != IAC;
}

static void note_loose(struct evidence *evidence, uint8_t byte, micros time)
{
    uint8_t *recent = evidence->recent;
    const uint8_t before = recent[RECENT - 1];
    const bool quiet = time - evidence->heard_at >= PROMPT_QUIET;
    const bool prompt = byte == 'C' || byte == 'G' || byte == NAK;

    if (evidence->prompt_pending && quiet)
        evidence->prompts++;
    evidence->prompt_pending =
        prompt && (quiet || !isalnum(before) || before == byte);
    evidence->heard_at = time;
    memmove(recent, recent + 1, RECENT - 1);
    recent[RECENT - 1] = byte;
    evidence->loose++;
    evidence->junk += !is_text(byte) && !prompt && byte != CAN && byte != EOT;
    evidence->zmodem |= memcmp(recent, "**\030B0", RECENT) == 0;
    /* One request is enough if the line opens with it. */
    evidence->telnet_options |=
        opens_option(recent + 3) &&
        (evidence->loose == 2 ||
         (opens_option(recent) && recent[2] < TELNET_WILL));
    if (byte == evidence->asked && byte != 0 &&
        time - evidence->asked_at < ECHO_DELAY_MAX) {
        evidence->echoes++;
        evidence->asked = 0;
    }
    /* Block 1, as a cooked tty echoes it. */
    evidence->caret_echo |= memcmp(recent, "^A^A\376", RECENT) == 0 ||
                            memcmp(recent, "^B^A\376", RECENT) == 0;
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

/*
 * The proof of a cause: undo it, keeping one byte a pair, and the check holds.
 */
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
    }
}

void evidence_note(struct evidence *evidence, const struct event *event)
{
    if (transcript_takes(event))
        for (size_t i = 0; i < event->length; i++)
            note_loose(evidence, event->bytes[i], event->time);
    switch (event->kind) {
    case EVENT_SENT:
        if (event->length == 1) {
            evidence->asked = event->bytes[0];
            evidence->asked_at = event->time;
            evidence->asks++;
        }
        break;
    case EVENT_MORE_WANTED:
        evidence->more_wanted = true;
        break;
    case EVENT_PACKET_HEARD:
        evidence->packet_heard = true;
        break;
    case EVENT_DAMAGE_HEARD:
        note_copy(&evidence->copies, event);
        break;
    case EVENT_PACKET_SENT:
        if (event->packet.is_sound == NULL)
            break; /* its protocol escapes the awkward bytes */
        evidence->holds = awkward_bytes(event->bytes, event->length);
        evidence->size_sent = event->packet.data_size;
        evidence->header_in_hand = event->packet.place == 0;
        break;
    case EVENT_RETRY:
        evidence->retries++;
        break;
    case EVENT_PROGRESS:
        evidence->copies = (struct copies){0};
        evidence->passed |= evidence->holds;
        evidence->holds = 0;
        evidence->blocks_passed++;
        evidence->retries_passed = evidence->retries;
        break;
    default:
        break;
    }
}
