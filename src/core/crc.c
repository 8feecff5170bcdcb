/* Computes CRC-16 and CRC-32 from lookup tables, eight bytes at a time. */
#include "core/crc.h"

/*
 * These macros expand to a lookup table. A CRC is linear, so all 256 entries
 * follow from the eight entries whose index is a single bit: entry n is the XOR
 * of the entries for the bits that are set in n.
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

/* tables32 is laid out like `tables`, but for CRC-32. */
static const uint32_t tables32[8][256] = {
    TABLE(0x77073096U, 0xee0e612cU, 0x076dc419U, 0x0edb8832U, 0x1db71064U,
          0x3b6e20c8U, 0x76dc4190U, 0xedb88320U),
    TABLE(0x191b3141U, 0x32366282U, 0x646cc504U, 0xc8d98a08U, 0x4ac21251U,
          0x958424a2U, 0xf0794f05U, 0x3b83984bU),
    TABLE(0x01c26a37U, 0x0384d46eU, 0x0709a8dcU, 0x0e1351b8U, 0x1c26a370U,
          0x384d46e0U, 0x709a8dc0U, 0xe1351b80U),
    TABLE(0xb8bc6765U, 0xaa09c88bU, 0x8f629757U, 0xc5b428efU, 0x5019579fU,
          0xa032af3eU, 0x9b14583dU, 0xed59b63bU),
    TABLE(0x3d6029b0U, 0x7ac05360U, 0xf580a6c0U, 0x30704bc1U, 0x60e09782U,
          0xc1c12f04U, 0x58f35849U, 0xb1e6b092U),
    TABLE(0xcb5cd3a5U, 0x4dc8a10bU, 0x9b914216U, 0xec53826dU, 0x03d6029bU,
          0x07ac0536U, 0x0f580a6cU, 0x1eb014d8U),
    TABLE(0xa6770bb4U, 0x979f1129U, 0xf44f2413U, 0x33ef4e67U, 0x67de9cceU,
          0xcfbd399cU, 0x440b7579U, 0x8816eaf2U),
    TABLE(0xccaa009eU, 0x4225077dU, 0x844a0efaU, 0xd3e51bb5U, 0x7cbb312bU,
          0xf9766256U, 0x299dc2edU, 0x533b85daU),
};

uint32_t crc32(uint32_t before, const uint8_t *bytes, size_t length)
{
    uint32_t crc = ~before;

    for (; length >= 8; bytes += 8, length -= 8)
        crc = tables32[7][(bytes[0] ^ crc) & 0xff] ^
              tables32[6][(bytes[1] ^ crc >> 8) & 0xff] ^
              tables32[5][(bytes[2] ^ crc >> 16) & 0xff] ^
              tables32[4][bytes[3] ^ crc >> 24] ^ tables32[3][bytes[4]] ^
              tables32[2][bytes[5]] ^ tables32[1][bytes[6]] ^
              tables32[0][bytes[7]];
    for (; length > 0; bytes++, length--)
        crc = crc >> 8 ^ tables32[0][(*bytes ^ crc) & 0xff];
    return ~crc;
}
