#include "report/advice.h"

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
    JUNK_MIN = 4,
    SHORTS_MIN = 3,
    FLOW_BYTES_MAX = 32,
    SMALL_PACKET = 128,
    PACKET_MAX = 2048,
    /* Noise shortens one damaged block in three, by a byte or so. */
    SHORTS_BEYOND_CHANCE = 7
};

enum awkward {
    HOLDS_FLOW = 1,
    HOLDS_IAC = 2,
    HOLDS_NEWLINE = 4
};

static const char flow_advice[] =
    "bytes 0x11 and 0x13 do not get through: XON/XOFF flow control is on "
    "somewhere along the path; turn it off";
static const char telnet_advice[] =
    "this looks like a telnet port, which alters 0xff and CR; use "
    "telnet:HOST:PORT, or a raw port";
static const char newline_advice[] =
    "something on the path translates newlines, adding CR before LF; make it "
    "raw (stty -opost)";
static const char echo_advice[] =
    "our own bytes come back, as from an echo or a loopback plug; on two-wire "
    "RS-485 use --echo";

/* Telnet's IAC, then WILL, WONT, DO or DONT. */
static bool opens_option(const uint8_t *pair)
{
    return pair[0] == IAC && pair[1] >= TELNET_WILL && pair[1] != IAC;
}

static void note_loose(struct advice *advice, uint8_t byte, micros time)
{
    uint8_t *recent = advice->recent;
    const uint8_t before = recent[RECENT - 1];
    const bool quiet = time - advice->heard_at >= PROMPT_QUIET;
    const bool prompt = byte == 'C' || byte == 'G' || byte == NAK;

    if (advice->prompt_pending && quiet)
        advice->prompts++;
    advice->prompt_pending =
        prompt && (quiet || !isalnum(before) || before == byte);
    advice->heard_at = time;
    memmove(recent, recent + 1, RECENT - 1);
    recent[RECENT - 1] = byte;
    advice->loose++;
    advice->junk += !is_text(byte) && !prompt && byte != CAN && byte != EOT;
    advice->zmodem |= memcmp(recent, "**\030B0", RECENT) == 0;
    /* One request is enough if the line opens with it. */
    advice->telnet_options |= opens_option(recent + 3) &&
                              (advice->loose == 2 || (opens_option(recent) &&
                                                      recent[2] < TELNET_WILL));
    if (byte == advice->asked && byte != 0 &&
        time - advice->asked_at < ECHO_DELAY_MAX) {
        advice->echoes++;
        advice->asked = 0;
    }
    /* Block 1, as a cooked tty echoes it. */
    advice->caret_echo |= memcmp(recent, "^A^A\376", RECENT) == 0 ||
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

/* The proof of a cause: undo it, keeping one byte a pair, and the check holds.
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

    if (size == 0)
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

void advice_note(struct advice *advice, const struct event *event)
{
    if (transcript_takes(event))
        for (size_t i = 0; i < event->length; i++)
            note_loose(advice, event->bytes[i], event->time);
    switch (event->kind) {
    case EVENT_SENT:
        if (event->length == 1) {
            advice->asked = event->bytes[0];
            advice->asked_at = event->time;
            advice->asks++;
        }
        break;
    case EVENT_MORE_WANTED:
        advice->more_wanted = true;
        break;
    case EVENT_DAMAGE_HEARD:
        note_copy(&advice->copies, event);
        break;
    case EVENT_PACKET_SENT:
        advice->holds = awkward_bytes(event->bytes, event->length);
        advice->size_sent = event->packet.data_size;
        advice->header_in_hand = event->packet.place == 0;
        break;
    case EVENT_RETRY:
        advice->retries++;
        break;
    case EVENT_PROGRESS:
        advice->copies = (struct copies){0};
        advice->passed |= advice->holds;
        advice->holds = 0;
        advice->blocks_passed++;
        advice->retries_passed = advice->retries;
        break;
    default:
        break;
    }
}

static const char *explain_unreadable(const struct advice *advice)
{
    if (advice->junk >= JUNK_MIN && advice->junk * 3 > advice->loose)
        return "only junk arrived, so the baud rate is probably wrong; set the "
               "device's rate with -b";
    if (advice->loose == 0)
        return "nothing at all arrived; check the cable, and that the other "
               "side was started";
    return NULL;
}

static const char *explain_no_start(const struct advice *advice, bool sending)
{
    const bool prompted = advice->prompts > 0 || advice->prompt_pending;
    /* A shell echoes each C, but takes NAK as ^U. */
    const bool echoed =
        advice->echoes >= (advice->asks < 4 ? advice->asks : 4) &&
        advice->echoes > 0;

    if (explain_unreadable(advice) != NULL)
        return explain_unreadable(advice);
    if (!sending && echoed && advice->loose > advice->asks)
        return "no sender seems to be running there: what we send is echoed, "
               "as by a shell; start the sender first, or with -c";
    if (!sending && echoed && advice->echoes > 1)
        return "no sender seems to be running there: only our own prompts come "
               "back; if that is the line's doing, as on two-wire RS-485, use "
               "--echo";
    if (!sending && echoed)
        return "no sender seems to be running there: a prompt like ours came "
               "back, so either it echoes or both ends are receiving";
    if (!sending && prompted)
        return "the other side is prompting too: both ends are receiving, and "
               "one must send";
    if (sending && advice->prompt_pending && advice->recent[RECENT - 1] == 'G')
        return "the receiver asks for YMODEM-g; add -y";
    return NULL;
}

/* Noise never does the same thing to every copy. */
static const char *explain_copies(const struct copies *copies)
{
    const bool all_short = copies->shorts == copies->count;

    if (copies->count == 0)
        return NULL;
    if (copies->seven_bit == copies->count)
        return "bit 7 is never set: this is a 7-bit line, and XMODEM needs 8N1 "
               "all the way";
    if (copies->checksum == copies->count && copies->count >= 2)
        return "the sender knows only the checksum; try --checksum";
    if (copies->telnet * 2 > copies->count)
        return telnet_advice;
    if (copies->newline * 2 > copies->count)
        return newline_advice;
    if (all_short && !copies->flow_bytes && copies->identical &&
        copies->count >= 2 &&
        (copies->flow_number > 0 || copies->missing <= FLOW_BYTES_MAX))
        return flow_advice;
    if (all_short && (copies->count >= SHORTS_BEYOND_CHANCE ||
                      (copies->count >= SHORTS_MIN && copies->missing > 2)))
        return "blocks keep arriving short, as in an overrun; try --byte-delay "
               "at the sender, --rtscts, or a lower rate";
    return NULL;
}

/* A sender sees no damage, only which block was the first not to pass. */
static const char *explain_refusal(const struct advice *advice,
                                   enum result result,
                                   const struct report_options *options)
{
    const unsigned novel = advice->holds & ~advice->passed;
    const bool stuck = advice->retries > advice->retries_passed + 1 ||
                       result == RESULT_SILENCE || result == RESULT_LINE_STUCK;

    if (advice->blocks_passed >= 2 && !advice->header_in_hand &&
        advice->retries_passed == 0 && stuck) {
        if ((novel & HOLDS_FLOW) != 0)
            return "this is the first block to hold 0x11 or 0x13: XON/XOFF "
                   "flow "
                   "control may be on somewhere along the path";
        if ((novel & HOLDS_IAC) != 0)
            return "this is the first block to hold 0xff, which a telnet port "
                   "alters; use telnet:HOST:PORT, or a raw port";
        if ((novel & HOLDS_NEWLINE) != 0)
            return "this is the first block to hold an LF: something on the "
                   "path may translate newlines";
    }
    if (advice->header_in_hand && advice->blocks_passed > 0 &&
        result == RESULT_SILENCE)
        return "some receivers, such as U-Boot, take only one file";
    /* The rest name options that sx and sb do not have. */
    if (advice->blocks_passed > 0 || advice->size_sent == 0 ||
        result == RESULT_LINE_CLOSED || options->lrzsz)
        return NULL;
    if (advice->header_in_hand)
        return "the receiver may have the file already, or no room for it; if "
               "it expects XMODEM, leave out -y";
    if (advice->size_sent > SMALL_PACKET)
        return "no block was accepted; some devices take only --block 128, or "
               "need --byte-delay";
    return options->settings->batch
               ? NULL
               : "no block was accepted; the receiver may "
                 "expect YMODEM (-y), or need --byte-delay";
}

const char *advice_give(const struct advice *advice, enum result result,
                        const struct report_options *options)
{
    const bool sending = options->activity == SENDING;

    if (options->settings->keyboard && options->line == NULL &&
        advice->size_sent == 0 && advice->blocks_passed == 0 &&
        !advice->zmodem &&
        (result == RESULT_NO_PEER || result == RESULT_CANCELLED))
        return "no LINE was named, so this terminal was the line";
    if (result == RESULT_ECHO || advice->caret_echo)
        return echo_advice;
    if (advice->zmodem && advice->blocks_passed == 0)
        return sending ? "the other side speaks ZMODEM; start it as rx or rb"
                       : "the other side speaks ZMODEM; start it as sx or sb";
    if (advice->telnet_options)
        return telnet_advice;
    switch (result) {
    case RESULT_PEER_WANTS_BATCH:
        return options->lrzsz ? "use sb, or add --ymodem" : "add -y";
    case RESULT_TEXT_MISSING:
        return explain_unreadable(advice);
    case RESULT_NO_PEER:
        return explain_no_start(advice, sending);
    case RESULT_RETRIES:
    case RESULT_SILENCE:
    case RESULT_CANCELLED:
    case RESULT_STREAM_DAMAGED:
    case RESULT_LINE_STUCK:
    case RESULT_LINE_CLOSED:
        return sending ? explain_refusal(advice, result, options)
                       : explain_copies(&advice->copies);
    default:
        return NULL;
    }
}
