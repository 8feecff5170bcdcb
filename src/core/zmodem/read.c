/*
 * Searches the line for the next ZMODEM header, and reads it. The bytes that
 * are skipped on the way may be text from the device, stale data, flow control,
 * a cancel, or the remains of a damaged header.
 */
#include "core/zmodem/read.h"

#include <string.h>

#include "core/zmodem/read_bytes.h"

/* After damage, this much silence shows that no valid header follows. */
#define DAMAGE_QUIET (60 * MILLISECOND)

enum {
    SLOWEST_BAUD = 300,
    /* A search ends after this many bytes, so that its caller can act. */
    SKIPPED_MAX = 16384,
    /*
     * This many junk bytes count as a damaged header. Fewer are ignored,
     * because mbzm puts a 0x01 after each header.
     */
    JUNK_FOR_DAMAGE = 4
};

/*
 * Skips the line end of a hex header. It may be CR LF or LF alone, and either
 * byte may have bit 7 set.
 */
static void skip_hex_tail(struct stream *stream)
{
    for (const char *tail = "\r\n"; *tail != '\0'; tail++) {
        const int byte =
            stream_peek(stream, stream_now(stream) + stream_quiet_time(stream));

        if (byte >= 0 && (byte & 0x7f) == *tail)
            stream_skip(stream, 1);
    }
}

/* Reads and checks the part of a header that follows ZPAD and ZDLE. */
static struct header read_header_body(struct zreader *reader)
{
    const int format = zread_byte(reader, GAP_MIN);
    const bool crc32 = format == ZBIN32;
    uint8_t bytes[HEADER_BYTES + 4] = {0};
    int input = format < 0 ? format : BAD_ESCAPE;

    if (format >= ZBIN && format <= ZBIN32)
        input = zread_bytes(reader, bytes, HEADER_BYTES + (crc32 ? 4 : 2),
                            format == ZHEX, GAP_MIN);
    if (input == CANCEL)
        return (struct header){.type = GOT_CANCEL};
    reader->header_timed_out |= input == INPUT_TIMEOUT;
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
    reader->xon_is_due =
        format == ZHEX && header.type != ZACK && header.type != ZFIN;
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

/* A header starts with ZPAD and ZDLE. A hex header has a second ZPAD. */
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
    reader->cans = 1; /* ZDLE is the same byte as CAN. */
    return true;
}

/* Returns whether the byte that was just heard is a request for YMODEM. */
static bool is_prompt(struct stream *stream, int byte)
{
    return stream->settings->zmodem.falls_back && !stream->peer_seen &&
           (byte == 'C' || byte == 'G' || byte == NAK) &&
           !stream_heard_echo(stream) &&
           stream_peek(stream, stream_now(stream) +
                                   stream_quiet_time(stream)) == INPUT_TIMEOUT;
}

static bool is_cancel(const struct zreader *reader, int byte)
{
    const struct stream *stream = reader->stream;
    const bool typed = !stream->peer_seen &&
                       stream->settings->is_own_terminal &&
                       (byte == ETX || reader->cans >= 2);

    return typed || reader->cans >= CANS_TO_CANCEL;
}

/* Returns whether the text ends in a hex ZRINIT whose start was damaged. */
static bool ends_zrinit(struct text text)
{
    const size_t rest = strlen("00000023be50\r\x8a");

    return text.length > rest && text_ends_with(text, text_of("\r\x8a")) &&
           text_ends_with((struct text){text.bytes, text.length - rest},
                          text_of("B01"));
}

/*
 * Consumes a byte that does not start a header. Returns how much the byte
 * counts towards JUNK_FOR_DAMAGE.
 */
static unsigned skip_byte(struct zreader *reader, int byte)
{
    struct stream *stream = reader->stream;

    if (byte == 'r' && !stream->peer_seen &&
        zread_text(reader, "rz\r",
                   stream_now(stream) + stream_quiet_time(stream)))
        return 0;
    /* One flipped bit turns the XON that ends a hex header into XOFF. */
    if (is_flow(byte))
        zread_note_flow(reader,
                        reader->xon_is_due && byte == XOFF ? XON : byte);
    reader->xon_is_due = false;
    if (reader->discarding || is_flow(byte))
        stream_skip(stream, 1);
    else
        stream_hear(stream, 0);
    reader->stale_data_until = earlier(
        stream_now(stream),
        reader->stale_data_until + later(wire_time(SLOWEST_BAUD, 1),
                                         wire_time(stream->link->baud, 1)));
    reader->skipped_subpackets += reader->cans > 0 && is_frame_end(byte);
    reader->cans = byte == CAN ? reader->cans + 1 : 0;
    if (reader->awaits_zrinit && ends_zrinit(stream_since_mark(stream)))
        return JUNK_FOR_DAMAGE;
    /*
     * Until the peer has been seen, junk is as likely to come from a boot log
     * as from a damaged header.
     */
    if (!stream->peer_seen || is_text(byte) || is_flow(byte))
        return 0;
    /* Whichever byte of a header was damaged, one of these two survives. */
    return byte == ZDLE || byte == ('\n' | 0x80) ? JUNK_FOR_DAMAGE : 1;
}

struct header zread_header(struct zreader *reader, micros deadline)
{
    struct stream *stream = reader->stream;
    unsigned junk = 0;

    reader->skipped_damage = reader->header_timed_out = false;
    for (size_t skipped = 0; skipped < SKIPPED_MAX; skipped++) {
        const micros now = stream_now(stream);
        const micros quiet_at = now + DAMAGE_QUIET + stream_quiet_time(stream);
        const int byte = stream_peek(stream, reader->skipped_damage
                                                 ? earlier(deadline, quiet_at)
                                                 : deadline);

        if (byte == INPUT_END)
            return (struct header){.type = GOT_LINE_END};
        if (byte == INPUT_TIMEOUT ||
            (now > deadline && skipped > HEADER_WIRE_MAX))
            break;
        if (skip_start(reader)) {
            const micros paused_until = reader->paused_until;
            const struct header header = read_header_body(reader);

            if (header.type != GOT_DAMAGE)
                return header;
            /* An XOFF in a damaged header is probably part of the damage. */
            reader->paused_until = earlier(reader->paused_until, paused_until);
            junk += JUNK_FOR_DAMAGE;
        } else {
            junk += skip_byte(reader, byte);
            if (is_cancel(reader, byte))
                return (struct header){.type = GOT_CANCEL};
            if (is_prompt(stream, byte))
                return (struct header){.type = GOT_PROMPT};
        }
        reader->skipped_damage = junk >= JUNK_FOR_DAMAGE;
        if (reader->returns_at_xon && reader->paused_until == 0)
            break;
    }
    return (struct header){.type = reader->skipped_damage ? GOT_DAMAGE
                                                          : GOT_NOTHING};
}

void zread_restart_flow(struct zreader *reader)
{
    reader->stale_data_until = stream_now(reader->stream);
}

enum result zread_result(const struct zreader *reader, struct header header)
{
    if (header.type == GOT_CANCEL || header.type == ZABORT ||
        header.type == ZFERR || header.type == ZCAN)
        return RESULT_CANCELLED;
    return header.type == GOT_LINE_END ? reader->stream->end : RESULT_OK;
}
