/* Reads the bytes of a ZMODEM frame one at a time, and decodes them. */
#include "core/zmodem/read_bytes.h"

enum {
    FLOW_BYTES_MAX = 64
};

/* Noise can look like an XOFF, so a pause lasts no longer than the timeout. */
void zread_note_flow(struct zreader *reader, int byte)
{
    const micros now = stream_now(reader->stream);

    if ((byte & 0x7f) == XON)
        reader->paused_until = 0;
    else if (reader->paused_until <= now)
        reader->paused_until = now + reader->stream->settings->timeout;
}

/* XON and XOFF may be inserted anywhere in a frame, and are never data. */
int zread_byte(struct zreader *reader, micros gap)
{
    for (unsigned i = 0; i < FLOW_BYTES_MAX; i++) {
        const int byte =
            stream_peek(reader->stream, stream_holds_input(reader->stream)
                                            ? 0
                                            : stream_now(reader->stream) + gap);

        if (byte < 0)
            return byte;
        stream_skip(reader->stream, 1);
        if (is_flow(byte)) {
            zread_note_flow(reader, byte);
            continue;
        }
        reader->cans = byte == CAN ? reader->cans + 1 : 0;
        return reader->cans >= CANS_TO_CANCEL ? CANCEL : byte;
    }
    return BAD_ESCAPE;
}

int zread_unescaped(struct zreader *reader, micros gap)
{
    int byte = zread_byte(reader, gap);

    if (byte != ZDLE)
        return byte;
    byte = zread_byte(reader, gap);
    if (byte < 0)
        return byte;
    if (is_frame_end(byte))
        return FRAME_END_FLAG | byte;
    if (byte == ZRUB0 || byte == ZRUB1)
        return byte == ZRUB0 ? 0x7f : 0xff;
    return (byte & 0x60) == 0x40 ? byte ^ 0x40 : BAD_ESCAPE;
}

static int next_hex(struct zreader *reader, micros gap)
{
    int value = 0;

    for (int i = 0; i < 2; i++) {
        const int byte = zread_byte(reader, gap);
        const int digit = (byte & 0x7f) | 0x20;

        if (byte < 0)
            return byte;
        if (!(digit >= '0' && digit <= '9') && !(digit >= 'a' && digit <= 'f'))
            return BAD_ESCAPE;
        value = value << 4 | (digit <= '9' ? digit - '0' : digit - 'a' + 10);
    }
    return value;
}

int zread_bytes(struct zreader *reader, uint8_t *bytes, size_t length, bool hex,
                micros gap)
{
    for (size_t i = 0; i < length; i++) {
        const int byte =
            hex ? next_hex(reader, gap) : zread_unescaped(reader, gap);

        if (byte < 0 || byte > UINT8_MAX)
            return byte < 0 ? byte : BAD_ESCAPE;
        bytes[i] = (uint8_t)byte;
    }
    return 0;
}
