/*
 * Defines ZMODEM's frames as they appear on the line. A frame is a header,
 * which for some types is followed by subpackets of data. A header holds a type
 * and four bytes, which are either a file position or the flags ZF0 to ZF3.
 */
#ifndef ZMODEM_FRAME_H
#define ZMODEM_FRAME_H

#include "core/event.h"

enum frame_type {
    ZRQINIT,
    ZRINIT,
    ZSINIT,
    ZACK,
    ZFILE,
    ZSKIP,
    ZNAK,
    ZABORT,
    ZFIN,
    ZRPOS,
    ZDATA,
    ZEOF,
    ZFERR,
    ZCRC,
    ZCHALLENGE,
    ZCOMPL,
    ZCAN,
    ZFREECNT,
    ZCOMMAND,
    ZSTDERR,
    /*
     * The remaining values are never sent. They are the other outcomes of an
     * attempt to read a header.
     */
    GOT_UNKNOWN, /* The header is valid, but its type is unknown. */
    GOT_DAMAGE,  /* A bad header or junk came, and no valid header. */
    GOT_PROMPT,  /* The receiver has asked for YMODEM. */
    GOT_NOTHING, /* Nothing came, except perhaps text or stray bytes. */
    GOT_CANCEL,
    GOT_LINE_END
};

enum {
    ZPAD = '*',
    ZDLE = 0x18,
    ZBIN = 'A',
    ZHEX = 'B',
    ZBIN32 = 'C',
    ZRUB0 = 'l',
    ZRUB1 = 'm'
};

/* The byte that ends a subpacket says what comes next. */
enum frame_end {
    ZCRCE = 'h', /* The frame ends, and a header follows. */
    ZCRCG,       /* More data follows. */
    ZCRCQ,       /* More data follows, and the sender wants a ZACK. */
    ZCRCW        /* The frame ends, and the sender waits for a ZACK. */
};

/*
 * A receiver sets these flags in ZF0 of its ZRINIT. A sender may also set
 * ESCCTL in its ZSINIT.
 */
enum {
    CANFDX = 0x01,
    CANOVIO = 0x02,
    CANFC32 = 0x20,
    ESCCTL = 0x40
};

enum {
    ZF0_SHIFT = 24,
    ZF1_SHIFT = 16,
    ZF2_SHIFT = 8,
    HEADER_BYTES = 5,
    HEADER_WIRE_MAX = 21,
    /*
     * Senders halve and double their subpacket size, usually no lower than
     * this.
     */
    SUBPACKET_USUAL_MIN = 32,
    SUBPACKET_SENT_MAX = 1024,
    SUBPACKET_MAX = 8192,
    /* In the worst case, every byte of the data and of the CRC is escaped. */
    SUBPACKET_WIRE_MAX = 2 * SUBPACKET_SENT_MAX + 11
};

struct header {
    enum frame_type type;
    /* The value is a file position, or four flag bytes with ZF0 at the top. */
    uint32_t value;
    /* The header and its subpackets use CRC-32 instead of CRC-16. */
    bool crc32;
};

/* The encoding says which CRC the sender uses, and which bytes it escapes. */
struct encoding {
    bool crc32;
    uint8_t escapes[256];
};

void frame_set_encoding(struct encoding *encoding, bool crc32,
                        bool escape_controls);
/* The next three functions return the number of bytes they put in `out`. */
size_t frame_hex_header(uint8_t *out, struct header header);
size_t frame_binary_header(uint8_t *out, const struct encoding *encoding,
                           struct header header);
/*
 * `data` must have room for `length` + 1 bytes, because the end byte is stored
 * there to compute the CRC. `packet` receives a description of the subpacket.
 */
size_t frame_subpacket(uint8_t *out, const struct encoding *encoding,
                       uint8_t *data, size_t length, enum frame_end end,
                       struct packet *packet);

static inline bool is_power_of_two(size_t length)
{
    return length > 0 && (length & (length - 1)) == 0;
}

uint32_t frame_crc(bool is_crc32, const uint8_t *bytes, size_t length);
/* These functions describe a packet or a retry for the stream's observer. */
struct packet frame_describe_header(struct header header);
struct packet frame_describe_subpacket(enum frame_end end, size_t length,
                                       bool is_crc32, uint32_t crc);
struct event frame_describe_retry(uint64_t position, enum trouble trouble);

#endif
