/*
 * Reads a ZMODEM subpacket and checks its CRC. With CRC-16, the length is also
 * checked for signs of the errors that this CRC misses.
 */
#include <string.h>

#include "core/zmodem/read_bytes.h"

enum {
    END_AND_CRC16 = 3
};

#define EACH_BYTE UINT64_C(0x0101010101010101)

/*
 * Returns nonzero if any byte of `word` equals `byte`. The lowest set bit of
 * the result lies in the first such byte.
 */
static uint64_t find_byte(uint64_t word, uint8_t byte)
{
    word ^= EACH_BYTE * byte;
    return (word - EACH_BYTE) & ~word & EACH_BYTE << 7;
}

/*
 * Decodes buffered input eight bytes at a time, and returns the number of bytes
 * put in `out`. It stops at anything but data and ordinary escapes, and leaves
 * that to zread_unescaped().
 */
static size_t unescape_in_bulk(struct zreader *reader, uint8_t *out,
                               size_t room)
{
    size_t held = 0;
    const uint8_t *const bytes = stream_view(reader->stream, &held, 0);
    size_t taken = 0;
    size_t made = 0;

    while (made + sizeof(uint64_t) <= room && taken + sizeof(uint64_t) < held) {
        const uint64_t word = little_endian(bytes + taken) |
                              (uint64_t)little_endian(bytes + taken + 4) << 32;
        const uint64_t found = find_byte(word, ZDLE) |
                               find_byte(word & EACH_BYTE * FLOW_MASK, XON);

        memcpy(out + made, bytes + taken, sizeof word);
        if (found == 0) {
            taken += sizeof word;
            made += sizeof word;
            continue;
        }
        /* The product's top byte counts the bytes before the first match. */
        const size_t plain =
            (size_t)((((found - 1) & ~found) >> 7 & EACH_BYTE) * EACH_BYTE >>
                     56);

        taken += plain;
        made += plain;
        if (bytes[taken] != ZDLE || (bytes[taken + 1] & 0x60) != 0x40)
            break;
        out[made++] = bytes[taken + 1] ^ 0x40;
        taken += 2;
    }
    stream_skip(reader->stream, taken);
    reader->cans = made > 0 ? 0 : reader->cans;
    return made;
}

static enum trouble trouble_of(int input)
{
    if (input == INPUT_TIMEOUT || input == INPUT_END)
        return TROUBLE_SHORT;
    return input < 0 ? TROUBLE_BAD_CHECK : TROUBLE_LONG;
}

/*
 * Returns whether the data has an end byte and a valid CRC-16 at offset `at`,
 * as it does when two subpackets have run together.
 */
static bool ends_at(const uint8_t *data, size_t length, size_t at)
{
    return at + END_AND_CRC16 <= length && is_frame_end(data[at]) &&
           frame_crc(false, data, at + END_AND_CRC16) == 0;
}

/*
 * Returns whether a subpacket should be refused although its CRC-16 is right.
 *
 * CRC-16 starts from 0, and is back at 0 after its own two bytes. It therefore
 * accepts a subpacket that has gained or lost a leading NUL. It also accepts
 * two subpackets as one if the ZDLE between them was lost. Only the length
 * reveals these errors: 1025 bytes that start with a NUL, for example, were
 * probably sent as 1024. Such a subpacket is refused once, and is accepted if
 * the retransmitted copy has the same length.
 */
static bool has_suspect_length(struct zreader *reader, const uint8_t *data,
                               size_t length, uint32_t position)
{
    const size_t last = reader->last_length;
    const bool off_by_1 = is_power_of_two(length + 1) ||
                          (data[0] == 0 && is_power_of_two(length - 1));
    bool doubtful = off_by_1 && !reader->odd_lengths && !reader->may_be_long &&
                    length + 1 >= last && length + 1 >= SUBPACKET_USUAL_MIN;

    doubtful |= ends_at(data, length, last);
    for (size_t at = SUBPACKET_USUAL_MIN; at < length; at *= 2)
        doubtful |= ends_at(data, length, at);
    if (doubtful && length != reader->suspect_length) {
        reader->suspect_length = length;
        return true;
    }
    reader->odd_lengths |= !is_power_of_two(length);
    reader->may_be_long = position == 0 && data[0] == 0;
    reader->suspect_length = 0;
    reader->last_length = length;
    return false;
}

struct subpacket zread_subpacket(struct zreader *reader, uint8_t *data,
                                 struct subpacket_context context)
{
    struct stream *stream = reader->stream;
    const struct header frame = context.frame;
    const micros gap = later(stream->settings->timeout, GAP_MIN);
    struct event event = {
        .kind = EVENT_DAMAGE_HEARD,
        .bytes = data,
        .packet = {.kind = "subpacket at", .check_name = "CRC"}};
    enum frame_end end = ZCRCE;
    uint8_t check[4] = {0};
    int input = 0;

    while (input >= 0 && input <= UINT8_MAX && event.length <= SUBPACKET_MAX) {
        if (stream_holds_input(stream))
            event.length += unescape_in_bulk(reader, data + event.length,
                                             SUBPACKET_MAX - event.length);
        input =
            stream_holds_input(stream) || stream_now(stream) < context.deadline
                ? zread_unescaped(reader, gap)
                : INPUT_TIMEOUT;
        if (input >= 0 && input <= UINT8_MAX)
            data[event.length++] = (uint8_t)input;
    }
    event.trouble = trouble_of(input);
    if (input > UINT8_MAX) {
        end = (enum frame_end)(input & UINT8_MAX);
        data[event.length] = (uint8_t)end;
        input = zread_bytes(reader, check, frame.crc32 ? 4 : 2, false, gap);
        event.packet = frame_describe_subpacket(end, event.length, frame.crc32,
                                                crc_at(check, frame.crc32));
        event.packet.expected_length = event.length;
        event.packet.right_check =
            frame_crc(frame.crc32, data, event.length + 1);
        event.trouble =
            input == 0 && event.packet.check == event.packet.right_check
                ? TROUBLE_NONE
                : TROUBLE_BAD_CHECK;
    }
    /*
     * The last subpacket is exempt, because the file's size confirms its
     * length, and zmodem.js could not retransmit it.
     */
    if (event.trouble == TROUBLE_NONE && frame.type == ZDATA && !frame.crc32 &&
        event.length > 0 && frame.value + event.length != context.file_size &&
        has_suspect_length(reader, data, event.length, frame.value))
        event.trouble = TROUBLE_LONG;
    event.kind =
        event.trouble == TROUBLE_NONE ? EVENT_PACKET_HEARD : EVENT_DAMAGE_HEARD;
    event.packet.place = frame.type == ZDATA ? 1 + (uint64_t)frame.value : 0;
    event.packet.number = frame.type == ZDATA ? frame.value : 0;
    stream_notify(stream, event);
    if (input == CANCEL)
        stream_close(stream, RESULT_CANCELLED);
    return (struct subpacket){
        .trouble = event.trouble, .end = end, .length = event.length};
}
