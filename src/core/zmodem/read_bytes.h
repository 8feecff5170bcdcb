/* The lowest layer of reading ZMODEM: bytes, with their escapes undone. */
#ifndef ZMODEM_READ_BYTES_H
#define ZMODEM_READ_BYTES_H

#include "core/ascii.h"
#include "core/zmodem/read.h"

/* A shorter gap inside a header or a subpacket is a stall, not a loss. */
#define GAP_MIN (3 * SECOND)

enum {
    CANS_TO_CANCEL = 5,
    /* This mask turns XOFF into XON, with or without bit 7. */
    FLOW_MASK = 0x7d
};

/* A read gives a byte, one of the stream's negative values, or one of these. */
enum {
    MARKS_END = 0x100, /* The low byte holds the enum frame_end. */
    BAD_ESCAPE = -3,
    CANCEL = -4
};

static inline bool is_flow(int byte)
{
    return (byte & FLOW_MASK) == XON;
}

static inline bool is_frame_end(int byte)
{
    return byte >= ZCRCE && byte <= ZCRCW;
}

static inline uint32_t little_endian(const uint8_t *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
           (uint32_t)bytes[3] << 24;
}

static inline uint32_t crc_at(const uint8_t *bytes, bool crc32)
{
    return crc32 ? little_endian(bytes) : (uint32_t)bytes[0] << 8 | bytes[1];
}

/* Starts or ends the sender's pause, for an XOFF or an XON. */
void zread_note_flow(struct zreader *reader, int byte);
/* Reads the next byte that is not flow control. `gap` is the longest wait for
 * it. */
int zread_byte(struct zreader *reader, micros gap);
/* Does the same, and undoes an escape. */
int zread_unescaped(struct zreader *reader, micros gap);
/* Reads so many bytes, escaped or in hex. Returns 0, or what came in place of
 * one. */
int zread_bytes(struct zreader *reader, uint8_t *bytes, size_t length, bool hex,
                micros gap);

#endif
