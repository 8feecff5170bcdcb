/*
 * The lowest layer of the ZMODEM reader. It reads the bytes of a frame, drops
 * flow control, and decodes escapes and hex digits.
 */
#ifndef ZMODEM_READ_BYTES_H
#define ZMODEM_READ_BYTES_H

#include "core/ascii.h"
#include "core/zmodem/read.h"

/*
 * Inside a header or a subpacket, a shorter gap than this is taken for a stall
 * of the line, and not for lost data.
 */
#define GAP_MIN (3 * SECOND)

enum {
    CANS_TO_CANCEL = 5,
    /* This mask turns XOFF into XON, with or without bit 7. */
    FLOW_MASK = 0x7d
};

/*
 * The read functions return a byte, INPUT_TIMEOUT, INPUT_END, or one of these
 * values.
 */
enum {
    /* The subpacket has ended, and the low byte holds the enum frame_end. */
    FRAME_END_FLAG = 0x100,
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

/* Starts the sender's pause if the byte is XOFF, and ends it if it is XON. */
void zread_note_flow(struct zreader *reader, int byte);
/*
 * Returns the next byte that is not flow control. It waits no longer than `gap`
 * for each byte.
 */
int zread_byte(struct zreader *reader, micros gap);
/* Reads like zread_byte(), and also decodes a ZDLE escape. */
int zread_unescaped(struct zreader *reader, micros gap);
/*
 * Reads `length` bytes, which are either escaped or in hex. Returns 0, or the
 * negative value that ended the read.
 */
int zread_bytes(struct zreader *reader, uint8_t *bytes, size_t length, bool hex,
                micros gap);

#endif
