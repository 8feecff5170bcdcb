/*
 * Finds clues in the packets that arrived damaged, and in those that we sent
 * but the receiver did not accept.
 */
#include "report/cause/clues.h"

#include <string.h>

#include "core/crc.h"
#include "core/xmodem/block.h"

enum {
    PACKET_MAX = 2048,
    /* One block may plausibly lose this many bytes to XON/XOFF flow control. */
    FLOW_BYTES_MAX = 32,
    /*
     * This many short copies suggest an overrun if over two bytes are missing.
     */
    SHORTS_MIN = 3,
    /*
     * Noise shortens about one damaged block in three, by a byte or so. This
     * many short copies in a row are therefore unlikely to be chance.
     */
    SHORTS_BEYOND_CHANCE = 7
};

/* These flags stand for the bytes that some paths drop or alter. */
enum special_bytes {
    HOLDS_FLOW = 1,
    HOLDS_IAC = 2,
    HOLDS_NEWLINE = 4
};

static bool added_by_telnet(const uint8_t *pair)
{
    return (pair[0] == TELNET_IAC && pair[1] == TELNET_IAC) ||
           (pair[0] == '\r' && pair[1] == '\0');
}

static bool added_by_newline(const uint8_t *pair)
{
    return pair[0] == '\r' && pair[1] == '\n';
}

/*
 * Tests a suspected cause by undoing it. Each pair of bytes that `added`
 * recognizes is replaced by its byte at index `kept`. Returns whether that
 * changed the block and made it valid.
 */
static bool is_valid_without(const struct event *event,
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
           event->packet.is_valid(block, length);
}

/* Returns whether inserting one XON or XOFF somewhere makes the block valid. */
static bool is_valid_with_flow_byte(const struct event *event)
{
    uint8_t block[PACKET_MAX];

    for (size_t i = 0; i < 2 * (event->length + 1); i++) {
        const size_t at = i / 2;

        memcpy(block, event->bytes, at);
        block[at] = i % 2 == 0 ? XON : XOFF;
        memcpy(block + at + 1, event->bytes + at, event->length - at);
        if (event->packet.is_valid(block, event->length + 1))
            return true;
    }
    return false;
}

static unsigned find_special_bytes(const uint8_t *bytes, size_t length)
{
    unsigned holds = 0;

    if (memchr(bytes, XON, length) != NULL ||
        memchr(bytes, XOFF, length) != NULL)
        holds |= HOLDS_FLOW;
    if (memchr(bytes, TELNET_IAC, length) != NULL)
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
    const size_t full = event->packet.expected_length;
    const uint8_t number = (uint8_t)event->packet.place;
    const bool has_head = event->length >= BLOCK_HEAD;
    uint8_t all_bits = 0;

    if (size == 0 || event->packet.is_valid == NULL)
        return;
    /*
     * The fingerprint leaves out the end of the block, because a sender may
     * switch between the CRC and the checksum from one copy to the next.
     */
    const size_t compared = size - FLOW_BYTES_MAX;
    const uint16_t fingerprint = crc16(bytes, least(event->length, compared));

    for (size_t i = 0; i < event->length; i++)
        all_bits |= bytes[i];
    copies->identical =
        copies->count == 0 ||
        (copies->identical && fingerprint == copies->fingerprint);
    copies->fingerprint = fingerprint;
    copies->count++;
    copies->seven_bit +=
        has_head && all_bits < 0x80 && (bytes[1] ^ bytes[2]) == 0x7f;
    copies->checksum += event->packet.passes_other_check;
    copies->telnet += is_valid_without(event, added_by_telnet, 0);
    copies->newline += is_valid_without(event, added_by_newline, 1);
    copies->flow_bytes |=
        (find_special_bytes(bytes, event->length) & HOLDS_FLOW) != 0;
    copies->flow_number +=
        has_head && is_flow(number) && (bytes[1] ^ number) == 0xff;
    if (event->length < full) {
        copies->shorts++;
        copies->missing = full - event->length;
        copies->flow_proved = copies->missing == 1 && copies->count > 1 &&
                              copies->identical &&
                              is_valid_with_flow_byte(event);
    }
}

void clues_packets_note(struct clues *clues, const struct event *event)
{
    struct packet_clues *packets = &clues->packets;
    const struct packet *packet = &event->packet;

    if (packets->passed > 0 && device_text_includes(clues->facts->text, event))
        packets->eot_heard |= memchr(event->bytes, EOT, event->length) != NULL;
    switch (event->kind) {
    case EVENT_PACKET_HEARD:
        packets->any_received = true;
        packets->own_kind_received |=
            packets->passed == 0 && packets->first_sent != NULL &&
            strcmp(packet->kind, packets->first_sent) == 0;
        break;
    case EVENT_DAMAGE_HEARD:
        note_copy(&packets->copies, event);
        break;
    case EVENT_PACKET_SENT:
        if (packets->first_sent == NULL)
            packets->first_sent = packet->kind;
        if (packet->is_valid == NULL)
            /* ZMODEM escapes special bytes, so its packets are not examined. */
            break;
        packets->special_bytes =
            find_special_bytes(event->bytes, event->length);
        packets->size_sent = packet->data_size;
        packets->is_header = packet->place == 0;
        break;
    case EVENT_RESEND_WITHHELD:
        packets->resend_withheld = true;
        break;
    case EVENT_PROGRESS:
        packets->resend_withheld = false;
        packets->passed++;
        packets->retries_passed = clues->facts->counts.retries;
        packets->eot_heard = false;
        packets->copies = (struct copies){0};
        packets->special_bytes_passed |= packets->special_bytes;
        packets->special_bytes = 0;
        break;
    default:
        break;
    }
}

/*
 * Looks for damage that the copies have in common. Noise would not do the same
 * thing to every copy.
 */
static void find_in_copies(const struct copies *copies, bool *found)
{
    const bool all_short = copies->shorts == copies->count;
    const bool always_same =
        all_short && copies->identical && copies->count >= 2;

    if (copies->count == 0)
        return;
    found[SEVEN_BITS] = copies->seven_bit == copies->count;
    found[ONLY_CHECKSUM] =
        copies->checksum == copies->count && copies->count >= 2;
    found[TELNET_DAMAGE] = copies->telnet * 2 > copies->count;
    found[NEWLINE_DAMAGE] = copies->newline * 2 > copies->count;
    found[FLOW_DAMAGE] =
        always_same && !copies->flow_bytes &&
        (copies->flow_number > 0 || copies->flow_proved ||
         (copies->missing > 1 && copies->missing <= FLOW_BYTES_MAX));
    found[ONE_SHORT] = always_same && copies->missing == 1;
    /* The second length is for a block with the checksum, a byte shorter. */
    found[MARKED_LARGE] =
        always_same && (copies->missing == DATA_LARGE - DATA_SMALL ||
                        copies->missing == DATA_LARGE - DATA_SMALL + 1);
    found[OVERRUN] =
        all_short && (copies->count >= SHORTS_BEYOND_CHANCE ||
                      (copies->count >= SHORTS_MIN && copies->missing > 2));
}

/*
 * A sender cannot see the damage. It knows only which block was the first to be
 * rejected, so it looks for what was new in that block.
 */
static void find_in_rejected_block(const struct clues *clues,
                                   enum result result, bool *found)
{
    const struct packet_clues *packets = &clues->packets;
    const bool stuck =
        clues->facts->counts.retries > packets->retries_passed + 1 ||
        result == RESULT_SILENCE || result == RESULT_LINE_STUCK;
    const bool was_clean = packets->passed >= 2 && !packets->is_header &&
                           packets->retries_passed == 0;
    const unsigned first_seen =
        stuck && was_clean
            ? packets->special_bytes & ~packets->special_bytes_passed
            : 0;

    found[FIRST_WITH_FLOW] = (first_seen & HOLDS_FLOW) != 0;
    found[FIRST_WITH_IAC] = (first_seen & HOLDS_IAC) != 0;
    found[FIRST_WITH_NEWLINE] = (first_seen & HOLDS_NEWLINE) != 0;
    found[NEXT_HEADER] = packets->is_header && packets->passed > 0;
    found[NONE_ACCEPTED] = packets->passed == 0 && packets->size_sent > 0 &&
                           result != RESULT_LINE_CLOSED;
    found[IS_HEADER] = packets->is_header;
}

void clues_packets_find(const struct clues *clues, enum result result,
                        bool *found)
{
    const struct packet_clues *packets = &clues->packets;

    found[NO_DATA_YET] =
        packets->size_sent == 0 && packets->passed == 0 && !clues->text.zmodem;
    found[NEVER_ACKNOWLEDGED] =
        found[IN_XMODEM] && packets->passed == 0 &&
        !(found[SENDING] && found[IN_BATCH] && !packets->is_header);
    found[RESEND_WITHHELD] = packets->resend_withheld;
    found[IS_LARGE] = packets->size_sent > DATA_SMALL;
    found[NO_PACKET] = !packets->any_received;
    found[OWN_HEADER] = packets->own_kind_received;
    found[LEFT_AT_EOT] = found[RECEIVING] && !found[IN_BATCH] &&
                         packets->eot_heard && packets->copies.count == 0 &&
                         (found[STALLED] || result == RESULT_UNCONFIRMED);
    if (found[STALLED] && found[SENDING])
        find_in_rejected_block(clues, result, found);
    else if (found[STALLED])
        find_in_copies(&packets->copies, found);
}
