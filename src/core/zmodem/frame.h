/* A frame on the wire: a header and, for some types, subpackets. */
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
    /* What reading a header gives, if not one of those. */
    GOT_UNKNOWN, /* a sound header of another type */
    GOT_DAMAGE,  /* a bad header, or junk and then quiet */
    GOT_PROMPT,  /* of YMODEM */
    GOT_NOTHING, /* but for text or stray bytes */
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

/* What follows a subpacket. */
enum frame_end {
    ZCRCE = 'h', /* a header */
    ZCRCG,       /* more data */
    ZCRCQ,       /* more data, and a ZACK is wanted */
    ZCRCW        /* the sender waits for a ZACK */
};

/* In ZF0 of ZRINIT, and ESCCTL of ZSINIT too. */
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
    /* Senders halve and double their subpackets, down to this. */
    SUBPACKET_USUAL_MIN = 32,
    SUBPACKET_SENT_MAX = 1024,
    SUBPACKET_MAX = 8192,
    /* Every byte may need its escape, as may the CRC. */
    SUBPACKET_WIRE_MAX = 2 * SUBPACKET_SENT_MAX + 11
};

struct header {
    enum frame_type type;
    uint32_t value; /* a position, or flags with ZF0 at the top */
    bool crc32;     /* of it and its subpackets */
};

struct encoding {
    bool crc32;
    uint8_t escapes[256];
};

void frame_set_encoding(struct encoding *encoding, bool crc32,
                        bool escape_controls);
/* Each of these returns the number of bytes put in `out`. */
size_t frame_hex_header(uint8_t *out, struct header header);
size_t frame_binary_header(uint8_t *out, const struct encoding *encoding,
                           struct header header);
/* `data` needs room for one byte more. */
size_t frame_subpacket(uint8_t *out, const struct encoding *encoding,
                       uint8_t *data, size_t length, enum frame_end end,
                       struct packet *packet);

static inline bool is_power_of_two(size_t length)
{
    return length > 0 && (length & (length - 1)) == 0;
}

uint32_t frame_crc(bool wide, const uint8_t *bytes, size_t length);
/* For observers. */
struct packet frame_describe_header(struct header header);
struct packet frame_describe_subpacket(enum frame_end end, size_t length,
                                       bool wide, uint32_t crc);
struct event frame_describe_retry(uint64_t position, enum trouble trouble);

#endif
