#include "core/zmodem/read.h"

#include <string.h>

#include "core/ascii.h"

/* The silence after a damaged header that shows that no sound one follows. */
#define DAMAGE_QUIET (60 * MILLISECOND)
/* A shorter gap inside a header or a subpacket is a stall, not a loss. */
#define GAP_MIN (3 * SECOND)

enum {
    CANS_TO_CANCEL = 5,
    SLOWEST_BAUD = 300,
    /* A search ends after this many bytes, so that its caller can act. */
    SKIPPED_MAX = 16384,
    /* Fewer are strays: mbzm puts a 0x01 after each header. */
    JUNK_FOR_DAMAGE = 4,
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

static bool is_frame_end(int byte)
{
    return byte >= ZCRCE && byte <= ZCRCW;
}

static int next_unescaped(struct zreader *reader, micros gap)
{
    int byte = next_byte(reader, gap);

    if (byte != ZDLE)
        return byte;
    byte = next_byte(reader, gap);
    if (byte < 0)
        return byte;
    if (is_frame_end(byte))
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
    const int format = next_byte(reader, GAP_MIN);
    const bool crc32 = format == ZBIN32;
    uint8_t bytes[HEADER_BYTES + 4] = {0};
    int input = format < 0 ? format : BAD_ESCAPE;

    if (format >= ZBIN && format <= ZBIN32)
        input = read_bytes(reader, bytes, HEADER_BYTES + (crc32 ? 4 : 2),
                           format == ZHEX, GAP_MIN);
    if (input == CANCEL)
        return (struct header){.type = GOT_CANCEL};
    reader->header_broke_off |= input == INPUT_TIMEOUT;
    if (input != 0 || crc_at(bytes + HEADER_BYTES, crc32) !=
                          frame_crc(crc32, bytes, HEADER_BYTES))
        return (struct header){.type = GOT_DAMAGE};
    const struct header header = {.type = bytes[0] < GOT_UNKNOWN
                                              ? (enum frame_type)bytes[0]
                                              : GOT_UNKNOWN,
                                  .value = little_endian(bytes + 1),
                                  .crc32 = crc32};

    reader->last_length = 0;
    if (format == ZHEX)
        skip_hex_tail(reader->stream);
    stream_notify(reader->stream,
                  (struct event){.kind = EVENT_PACKET_HEARD,
                                 .bytes = bytes,
                                 .length = HEADER_BYTES,
                                 .packet = frame_describe_header(header)});
    return header;
}

static bool is_next(struct stream *stream, const char *text, micros deadline)
{
    for (size_t i = 0; text[i] != '\0'; i++)
        if (stream_peek_at(stream, i, deadline) != text[i])
            return false;
    return true;
}

bool zread_text(struct zreader *reader, const char *text, micros deadline)
{
    if (!is_next(reader->stream, text, deadline))
        return false;
    stream_skip(reader->stream, strlen(text));
    return true;
}

/* ZPAD and ZDLE. A hex header has a second ZPAD. */
static const char binary_start[] = "*\030";
static const char hex_start[] = "**\030";

bool zread_header_is_next(struct zreader *reader, micros deadline)
{
    return is_next(reader->stream, binary_start, deadline) ||
           is_next(reader->stream, hex_start, deadline);
}

static bool skip_start(struct zreader *reader)
{
    const micros deadline = stream_now(reader->stream) + GAP_MIN;

    if (!zread_text(reader, binary_start, deadline) &&
        !zread_text(reader, hex_start, deadline))
        return false;
    reader->cans = 1; /* ZDLE is CAN */
    return true;
}

/* Whether the byte just heard asks for YMODEM. */
static bool is_prompt(struct stream *stream, int byte)
{
    return stream->settings->zmodem.falls_back && !stream->peer_seen &&
           (byte == 'C' || byte == 'G' || byte == NAK) &&
           !stream_heard_echo(stream) &&
           stream_peek(stream, stream_now(stream) + stream_quiet(stream)) ==
               INPUT_TIMEOUT;
}

static bool is_cancel(const struct zreader *reader, int byte)
{
    const struct stream *stream = reader->stream;
    const bool typed = !stream->peer_seen && stream->settings->keyboard &&
                       (byte == ETX || reader->cans >= 2);

    return typed || reader->cans >= CANS_TO_CANCEL;
}

/* Whether the text ends in what is left of a hex ZRINIT whose start was hit. */
static bool ends_zrinit(struct text text)
{
    const size_t rest = strlen("00000023be50\r\x8a");

    return text.length > rest && text_ends_with(text, text_of("\r\x8a")) &&
           text_ends_with((struct text){text.bytes, text.length - rest},
                          text_of("B01"));
}

/* Takes a byte that starts no header. Returns how much it counts as junk. */
static unsigned skip_byte(struct zreader *reader, int byte)
{
    struct stream *stream = reader->stream;

    if (byte == 'r' && !stream->peer_seen &&
        zread_text(reader, "rz\r", stream_now(stream) + stream_quiet(stream)))
        return 0;
    if (reader->discarding || is_flow(byte))
        stream_skip(stream, 1);
    else
        stream_hear(stream, 0);
    reader->flowing_at =
        earlier(stream_now(stream),
                reader->flowing_at + later(wire_time(SLOWEST_BAUD, 1),
                                           wire_time(stream->link->baud, 1)));
    reader->skipped_subpackets += reader->cans > 0 && is_frame_end(byte);
    reader->cans = byte == CAN ? reader->cans + 1 : 0;
    if (reader->awaits_zrinit && ends_zrinit(stream_since_mark(stream)))
        return JUNK_FOR_DAMAGE;
    /* Before the start, junk is as likely a boot log's as a header's. */
    if (!stream->peer_seen || is_text(byte) || is_flow(byte))
        return 0;
    /* One of these is left of any header, whichever of its bytes was hit. */
    return byte == ZDLE || byte == ('\n' | 0x80) ? JUNK_FOR_DAMAGE : 1;
}

struct header zread_header(struct zreader *reader, micros deadline)
{
    struct stream *stream = reader->stream;
    unsigned junk = 0;

    reader->skipped_damage = reader->header_broke_off = false;
    for (size_t skipped = 0; skipped < SKIPPED_MAX; skipped++) {
        const micros now = stream_now(stream);
        const micros quiet_at = now + DAMAGE_QUIET + stream_quiet(stream);
        const int byte = stream_peek(stream, reader->skipped_damage
                                                 ? earlier(deadline, quiet_at)
                                                 : deadline);

        if (byte == INPUT_END)
            return (struct header){.type = GOT_LINE_END};
        if (byte == INPUT_TIMEOUT ||
            (now > deadline && skipped > HEADER_WIRE_MAX))
            break;
        if (skip_start(reader)) {
            const struct header header = read_header_body(reader);

            if (header.type != GOT_DAMAGE)
                return header;
            junk += JUNK_FOR_DAMAGE;
        } else {
            junk += skip_byte(reader, byte);
            if (is_cancel(reader, byte))
                return (struct header){.type = GOT_CANCEL};
            if (is_prompt(stream, byte))
                return (struct header){.type = GOT_PROMPT};
        }
        reader->skipped_damage = junk >= JUNK_FOR_DAMAGE;
    }
    return (struct header){.type = reader->skipped_damage ? GOT_DAMAGE
                                                          : GOT_NOTHING};
}

void zread_restart_flow(struct zreader *reader)
{
    reader->flowing_at = stream_now(reader->stream);
}

enum result zread_result(const struct zreader *reader, struct header header)
{
    if (header.type == GOT_CANCEL || header.type == ZABORT ||
        header.type == ZFERR || header.type == ZCAN)
        return RESULT_CANCELLED;
    return header.type == GOT_LINE_END ? reader->stream->end : RESULT_OK;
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
    return at + END_AND_CRC16 <= length && is_frame_end(data[at]) &&
           frame_crc(false, data, at + END_AND_CRC16) == 0;
}

/*
 * CRC-16 starts from 0, and is back at 0 after its own two bytes. So it passes
 * a subpacket that has gained or lost a leading NUL, and two whose ZDLE between
 * them was lost. Only the length shows that. Such a subpacket is refused once,
 * and taken if its second copy agrees.
 */
static bool is_doubted(struct zreader *reader, const uint8_t *data,
                       size_t length, uint32_t position)
{
    const size_t last = reader->last_length;
    const bool one_off = is_power_of_two(length + 1) ||
                         (data[0] == 0 && is_power_of_two(length - 1));
    bool doubtful = one_off && !reader->odd_lengths && !reader->may_be_long &&
                    length + 1 >= last && length + 1 >= SUBPACKET_USUAL_MIN;

    doubtful |= ends_at(data, length, last);
    for (size_t at = SUBPACKET_USUAL_MIN; at < length; at *= 2)
        doubtful |= ends_at(data, length, at);
    if (doubtful && length != reader->doubted_length) {
        reader->doubted_length = length;
        return true;
    }
    reader->odd_lengths |= !is_power_of_two(length);
    reader->may_be_long = position == 0 && data[0] == 0;
    reader->doubted_length = 0;
    reader->last_length = length;
    return false;
}

struct subpacket zread_subpacket(struct zreader *reader, uint8_t *data,
                                 struct subpacket_due due)
{
    struct stream *stream = reader->stream;
    const struct header frame = due.frame;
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
        input = stream_holds_input(stream) || stream_now(stream) < due.deadline
                    ? next_unescaped(reader, gap)
                    : INPUT_TIMEOUT;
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
    /* The size vouches for the last one, and zmodem.js could not repeat it. */
    if (event.trouble == TROUBLE_NONE && frame.type == ZDATA && !frame.crc32 &&
        event.length > 0 && frame.value + event.length != due.file_size &&
        is_doubted(reader, data, event.length, frame.value))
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
