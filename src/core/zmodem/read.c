#include "core/zmodem/read.h"

#include <string.h>

#include "core/ascii.h"

#define DAMAGE_QUIET (60 * MILLISECOND)
/* A hex header that lost a digit shows it at its CR, so a gap is a stall. */
#define HEX_GAP (3 * SECOND)

enum {
    CANS_TO_CANCEL = 5,
    /*
     * A read gives up after this much junk, so that its caller can ask again.
     */
    JUNK_MAX = 16384,
    FLOW_BYTES_MAX = 64,
    FLOW_MASK = 0x7d, /* makes XON of XOFF, and of both with bit 7 */
    END_AND_CRC16 = 3
};

/* What an escape gives, besides a byte or a negative input. */
enum {
    MARKS_END = 0x100, /* with the enum frame_end */
    BAD_ESCAPE = -3,
    CANCEL = -4
};

struct zreader zreader_for(struct stream *stream)
{
    return (struct zreader){.stream = stream,
                            .quiet = DAMAGE_QUIET + stream_quiet(stream)};
}

static bool is_flow(int byte)
{
    return (byte & FLOW_MASK) == XON;
}

/* Flow control may be put in anywhere, and is never data. */
static int next_byte(struct zreader *reader, micros gap)
{
    for (unsigned i = 0; i < FLOW_BYTES_MAX; i++) {
        const int byte =
            stream_peek(reader->stream, stream_holds_input(reader->stream)
                                            ? 0
                                            : stream_now(reader->stream) + gap);

        if (byte < 0)
            return byte;
        stream_skip(reader->stream, 1);
        if (is_flow(byte))
            continue;
        reader->cans = byte == CAN ? reader->cans + 1 : 0;
        return reader->cans >= CANS_TO_CANCEL ? CANCEL : byte;
    }
    return BAD_ESCAPE;
}

static int next_unescaped(struct zreader *reader, micros gap)
{
    int byte = next_byte(reader, gap);

    if (byte != ZDLE)
        return byte;
    byte = next_byte(reader, gap);
    if (byte < 0)
        return byte;
    if (byte >= ZCRCE && byte <= ZCRCW)
        return MARKS_END | byte;
    if (byte == ZRUB0 || byte == ZRUB1)
        return byte == ZRUB0 ? 0x7f : 0xff;
    return (byte & 0x60) == 0x40 ? byte ^ 0x40 : BAD_ESCAPE;
}

static int next_hex(struct zreader *reader, micros gap)
{
    int value = 0;

    for (int i = 0; i < 2; i++) {
        const int byte = next_byte(reader, gap);
        const int digit = (byte & 0x7f) | 0x20;

        if (byte < 0)
            return byte;
        if (!(digit >= '0' && digit <= '9') && !(digit >= 'a' && digit <= 'f'))
            return BAD_ESCAPE;
        value = value << 4 | (digit <= '9' ? digit - '0' : digit - 'a' + 10);
    }
    return value;
}

/* Returns 0, or what came in place of a byte. */
static int read_bytes(struct zreader *reader, uint8_t *bytes, size_t length,
                      bool hex, micros gap)
{
    for (size_t i = 0; i < length; i++) {
        const int byte =
            hex ? next_hex(reader, gap) : next_unescaped(reader, gap);

        if (byte < 0 || byte > UINT8_MAX)
            return byte < 0 ? byte : BAD_ESCAPE;
        bytes[i] = (uint8_t)byte;
    }
    return 0;
}

static uint32_t little_endian(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
           (uint32_t)bytes[3] << 24;
}

static uint32_t crc_at(const uint8_t *bytes, bool crc32)
{
    return crc32 ? little_endian(bytes) : (uint32_t)bytes[0] << 8 | bytes[1];
}

/* CR and LF with or without bit 7, or LF alone. */
static void skip_hex_tail(struct stream *stream)
{
    for (const char *tail = "\r\n"; *tail != '\0'; tail++) {
        const int byte =
            stream_peek(stream, stream_now(stream) + stream_quiet(stream));

        if (byte >= 0 && (byte & 0x7f) == *tail)
            stream_skip(stream, 1);
    }
}

/* What follows ZPAD ZDLE. */
static struct header read_header_body(struct zreader *reader)
{
    const int format = next_byte(reader, reader->quiet);
    const bool crc32 = format == ZBIN32;
    uint8_t bytes[HEADER_BYTES + 4] = {0};
    int input = format < 0 ? format : BAD_ESCAPE;

    if (format >= ZBIN && format <= ZBIN32)
        input = read_bytes(
            reader, bytes, HEADER_BYTES + (crc32 ? 4 : 2), format == ZHEX,
            format == ZHEX ? later(reader->quiet, HEX_GAP) : reader->quiet);
    if (input == CANCEL)
        return (struct header){.type = GOT_CANCEL};
    if (input != 0 || crc_at(bytes + HEADER_BYTES, crc32) !=
                          frame_crc(crc32, bytes, HEADER_BYTES))
        return (struct header){.type = GOT_DAMAGE};
    const struct header header = {.type = bytes[0] < GOT_UNKNOWN
                                              ? (enum frame_type)bytes[0]
                                              : GOT_UNKNOWN,
                                  .value = little_endian(bytes + 1),
                                  .crc32 = crc32};

    if (format == ZHEX)
        skip_hex_tail(reader->stream);
    stream_notify(reader->stream,
                  (struct event){.kind = EVENT_PACKET_HEARD,
                                 .bytes = bytes,
                                 .length = HEADER_BYTES,
                                 .packet = frame_describe_header(header)});
    return header;
}

/* Skips stale data up to the next byte that may start a header or a cancel. */
static void discard(struct zreader *reader)
{
    size_t held = 0;
    const uint8_t *bytes = stream_view(reader->stream, &held, 0);
    size_t length = 0;

    while (length < held && bytes[length] != ZPAD && bytes[length] != CAN)
        length++;
    stream_skip(reader->stream, length);
    reader->discarded += length;
    reader->cans = length > 0 ? 0 : reader->cans;
}

/*
 * Takes a byte that is no header. Returns GOT_UNKNOWN, unless that ends the
 * search.
 */
static enum frame_type skip_byte(struct zreader *reader, int byte)
{
    struct stream *stream = reader->stream;
    const struct settings *settings = stream->settings;

    if (byte == 'r' && !stream->peer_seen &&
        zread_text(reader, "rz\r", stream_now(stream) + stream_quiet(stream)))
        return GOT_UNKNOWN;
    if (reader->discarding || is_flow(byte))
        stream_skip(stream, 1);
    else
        stream_hear(stream, 0);
    reader->discarded += reader->discarding ? 1 : 0;
    reader->cans = byte == CAN ? reader->cans + 1 : 0;
    if (reader->cans >= CANS_TO_CANCEL)
        return GOT_CANCEL;
    if (stream->peer_seen)
        return GOT_UNKNOWN;
    if (settings->keyboard && (byte == ETX || reader->cans >= 2))
        return GOT_CANCEL;
    if (settings->zmodem.falls_back &&
        (byte == 'C' || byte == 'G' || byte == NAK) &&
        !stream->echo.heard_typed &&
        stream_peek(stream, stream_now(stream) + stream_quiet(stream)) ==
            INPUT_TIMEOUT)
        return GOT_PROMPT;
    return GOT_UNKNOWN;
}

/* Before the start, junk is as likely a boot log's as a header's. */
static bool suggests_damage(const struct zreader *reader, int byte)
{
    return reader->discarding || (reader->stream->peer_seen && !is_text(byte) &&
                                  !is_flow(byte) && byte != ('\n' | 0x80));
}

/* Skips ZPAD ZDLE if that is next, and a second ZPAD before it. */
static bool skip_start(struct zreader *reader)
{
    struct stream *stream = reader->stream;
    const size_t reported = stream->reported;
    size_t pads = 0;
    int byte = stream_peek(stream, 0);

    for (; byte == ZPAD && pads < 2; pads++) {
        stream_skip(stream, 1);
        byte = stream_peek(stream, stream_now(stream) + reader->quiet);
    }
    if (pads > 0 && byte == ZDLE) {
        stream_skip(stream, 1);
        reader->cans = 1;
        return true;
    }
    stream_unread(stream, pads);
    stream->reported = reported;
    return false;
}

struct header zread_header(struct zreader *reader, micros deadline)
{
    struct stream *stream = reader->stream;
    const uint64_t discarded = reader->discarded;
    bool damage = false;

    for (size_t skipped = 0;
         skipped < JUNK_MAX && reader->discarded - discarded < JUNK_MAX;
         skipped++) {
        const micros now = stream_now(stream);
        const int byte = stream_peek(
            stream, damage ? earlier(deadline, now + reader->quiet) : deadline);

        if (byte == INPUT_END)
            return (struct header){.type = GOT_LINE_END};
        if (byte == INPUT_TIMEOUT ||
            (now > deadline && skipped > HEADER_WIRE_MAX)) {
            damage &= stream_now(stream) < deadline;
            break;
        }
        const struct header header = skip_start(reader)
                                         ? read_header_body(reader)
                                         : (struct header){.type = GOT_TIMEOUT};

        reader->skipped_damage = damage;
        if (header.type != GOT_TIMEOUT && header.type != GOT_DAMAGE)
            return header;
        const enum frame_type type =
            header.type == GOT_TIMEOUT && stream_holds_input(stream)
                ? skip_byte(reader, byte)
                : GOT_UNKNOWN;

        if (type != GOT_UNKNOWN)
            return (struct header){.type = type};
        damage |= header.type == GOT_DAMAGE || suggests_damage(reader, byte);
        if (reader->discarding)
            discard(reader);
    }
    return (struct header){.type = damage ? GOT_DAMAGE : GOT_TIMEOUT};
}

bool zread_text(struct zreader *reader, const char *text, micros deadline)
{
    struct stream *stream = reader->stream;
    const size_t reported = stream->reported;
    size_t length = 0;

    for (;
         text[length] != '\0' && stream_peek(stream, deadline) == text[length];
         length++)
        stream_skip(stream, 1);
    if (text[length] == '\0')
        return true;
    stream_unread(stream, length);
    stream->reported = reported;
    return false;
}

bool zread_header_is_next(struct zreader *reader, micros deadline)
{
    struct stream *stream = reader->stream;
    const size_t reported = stream->reported;

    stream_mark(stream);
    const bool next =
        stream_peek(stream, deadline) == ZPAD && skip_start(reader);

    stream_unread(stream, SIZE_MAX);
    stream->reported = reported;
    return next;
}

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* Nonzero if a byte of `word` is `byte`; its lowest bit marks the first. */
static uint64_t find_byte(uint64_t word, uint8_t byte)
{
    word ^= EACH_BYTE * byte;
    return (word - EACH_BYTE) & ~word & EACH_BYTE << 7;
}

/* Takes what is buffered, as far as it holds only bytes and plain escapes. */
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
        /* The product's top byte counts the bytes below the lowest bit. */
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

static bool ends_at(const uint8_t *data, size_t length, size_t at)
{
    return at + END_AND_CRC16 <= length && data[at] >= ZCRCE &&
           data[at] <= ZCRCW && frame_crc(false, data, at + END_AND_CRC16) == 0;
}

/*
 * CRC-16 is back at 0 after its own two bytes. So if the ZDLE that ends a
 * subpacket is lost, it and the next one pass as a single subpacket. Data can
 * look like that too, so the copy that follows a refusal is accepted.
 */
static bool may_be_two(struct zreader *reader, const uint8_t *data,
                       size_t length)
{
    bool joined = ends_at(data, length, reader->last_length);

    for (size_t at = SUBPACKET_USUAL_MIN; at < length; at *= 2)
        joined |= ends_at(data, length, at);
    reader->doubted = joined && !reader->doubted;
    if (!reader->doubted && length > 0)
        reader->last_length = length;
    return reader->doubted;
}

struct subpacket zread_subpacket(struct zreader *reader, uint8_t *data,
                                 struct header frame, micros gap)
{
    struct event event = {
        .kind = EVENT_DAMAGE_HEARD,
        .bytes = data,
        .packet = {.kind = "subpacket at", .check_name = "CRC"}};
    enum frame_end end = ZCRCE;
    uint8_t check[4] = {0};
    int input = 0;

    while (input >= 0 && input <= UINT8_MAX && event.length <= SUBPACKET_MAX) {
        if (stream_holds_input(reader->stream))
            event.length += unescape_in_bulk(reader, data + event.length,
                                             SUBPACKET_MAX - event.length);
        input = next_unescaped(reader, gap);
        if (input >= 0 && input <= UINT8_MAX)
            data[event.length++] = (uint8_t)input;
    }
    event.trouble = trouble_of(input);
    if (input > UINT8_MAX) {
        end = (enum frame_end)(input & UINT8_MAX);
        data[event.length] = (uint8_t)end;
        input = read_bytes(reader, check, frame.crc32 ? 4 : 2, false, gap);
        event.packet = frame_describe_subpacket(end, event.length, frame.crc32,
                                                crc_at(check, frame.crc32));
        event.packet.due_length = event.length;
        event.packet.right_check =
            frame_crc(frame.crc32, data, event.length + 1);
        event.trouble =
            input == 0 && event.packet.check == event.packet.right_check
                ? TROUBLE_NONE
                : TROUBLE_BAD_CHECK;
    }
    if (event.trouble == TROUBLE_NONE && !frame.crc32 &&
        may_be_two(reader, data, event.length))
        event.trouble = TROUBLE_LONG;
    event.kind =
        event.trouble == TROUBLE_NONE ? EVENT_PACKET_HEARD : EVENT_DAMAGE_HEARD;
    event.packet.place = frame.type == ZDATA ? 1 + (uint64_t)frame.value : 0;
    event.packet.number = frame.type == ZDATA ? frame.value : 0;
    stream_notify(reader->stream, event);
    return (struct subpacket){.trouble = event.trouble,
                              .cancelled = input == CANCEL,
                              .end = end,
                              .length = event.length};
}
