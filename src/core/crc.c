#include "core/crc.h"

/*
 * A CRC is linear, so a table of 256 follows from the entries for the eight
 * single bits: entry n is the XOR of those for the bits set in n.
 */
#define BITS1(x, a) (x), (x) ^ (a)
#define BITS2(x, a, b) BITS1(x, a), BITS1((x) ^ (b), a)
#define BITS4(x, a, b, c, d)                                                   \
    BITS2(x, a, b), BITS2((x) ^ (c), a, b), BITS2((x) ^ (d), a, b),            \
        BITS2((x) ^ (c) ^ (d), a, b)
#define BITS6(x, a, b, c, d, e, f)                                             \
    BITS4(x, a, b, c, d), BITS4((x) ^ (e), a, b, c, d),                        \
        BITS4((x) ^ (f), a, b, c, d), BITS4((x) ^ (e) ^ (f), a, b, c, d)
#define TABLE(a, b, c, d, e, f, g, h)                                          \
    {                                                                          \
        BITS6(0, a, b, c, d, e, f), BITS6(g, a, b, c, d, e, f),                \
            BITS6(h, a, b, c, d, e, f), BITS6((g) ^ (h), a, b, c, d, e, f)     \
    }

/* tables[k][n] is the CRC of the byte n followed by k zeros. */
static const uint16_t tables[8][256] = {
    TABLE(0x1021, 0x2042, 0x4084, 0x8108, 0x1231, 0x2462, 0x48c4, 0x9188),
    TABLE(0x3331, 0x6662, 0xccc4, 0x89a9, 0x0373, 0x06e6, 0x0dcc, 0x1b98),
    TABLE(0x3730, 0x6e60, 0xdcc0, 0xa9a1, 0x4363, 0x86c6, 0x1dad, 0x3b5a),
    TABLE(0x76b4, 0xed68, 0xcaf1, 0x85c3, 0x1ba7, 0x374e, 0x6e9c, 0xdd38),
    TABLE(0xaa51, 0x4483, 0x8906, 0x022d, 0x045a, 0x08b4, 0x1168, 0x22d0),
    TABLE(0x45a0, 0x8b40, 0x06a1, 0x0d42, 0x1a84, 0x3508, 0x6a10, 0xd420),
    TABLE(0xb861, 0x60e3, 0xc1c6, 0x93ad, 0x377b, 0x6ef6, 0xddec, 0xabf9),
    TABLE(0x47d3, 0x8fa6, 0x0f6d, 0x1eda, 0x3db4, 0x7b68, 0xf6d0, 0xfd81),
};

uint16_t crc16(const uint8_t *bytes, size_t length)
{
    unsigned crc = 0;

    for (; length >= 8; bytes += 8, length -= 8)
        crc = tables[7][bytes[0] ^ crc >> 8] ^
              tables[6][bytes[1] ^ (crc & 0xff)] ^ tables[5][bytes[2]] ^
              tables[4][bytes[3]] ^ tables[3][bytes[4]] ^ tables[2][bytes[5]] ^
              tables[1][bytes[6]] ^ tables[0][bytes[7]];
    for (; length > 0; bytes++, length--)
        crc = (crc & 0xff) << 8 ^ tables[0][*bytes ^ crc >> 8];
    return (uint16_t)crc;
}
