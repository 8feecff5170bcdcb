/*
 * Reads and writes ZMODEM frames for the simulated devices. Outgoing frames are
 * built by the product's own code, which the scripted tests check
 * independently.
 */
#include "foreign/zwire.h"

#include <ctype.h>
#include <string.h>

enum {
    BAD = -2,
    /* read_escaped() sets this bit in the byte that ends a subpacket. */
    FRAME_END_FLAG = 0x100,
    CANS_TO_CANCEL = 5
};

#define HEADER_GAP (10 * SECOND)

/* Returns the next byte other than XON or XOFF, or SILENCE. */
static int read_plain(const struct zwire *wire, micros wait)
{
    int byte = XON;

    while (byte >= 0 && ((byte & 0x7f) == XON || (byte & 0x7f) == XOFF))
        byte = device_read(wire->device, wait);
    return byte;
}

static int read_escaped(const struct zwire *wire, micros wait)
{
    int byte = read_plain(wire, wait);

    if (byte != ZDLE)
        return byte;
    byte = read_plain(wire, wait);
    if (byte >= ZCRCE && byte <= ZCRCW)
        return FRAME_END_FLAG | byte;
    return byte >= 0 && (byte & 0x60) == 0x40 ? byte ^ 0x40 : BAD;
}

static int read_hex(const struct zwire *wire)
{
    int value = 0;

    for (int i = 0; i < 2; i++) {
        const int digit = read_plain(wire, HEADER_GAP);

        if (digit < 0 || !isxdigit(digit))
            return BAD;
        value = value * 16 + (isdigit(digit) ? digit - '0' : (digit & 7) + 9);
    }
    return value;
}

/* Reads a CRC from the line, and returns whether it is that of `bytes`. */
static bool crc_matches(const struct zwire *wire, const uint8_t *bytes,
                        size_t length, bool hex)
{
    uint32_t crc = 0;

    for (int i = 0; i < (wire->crc32 ? 4 : 2); i++) {
        const int byte = hex ? read_hex(wire) : read_escaped(wire, HEADER_GAP);

        if (byte < 0 || byte >= FRAME_END_FLAG)
            return false;
        crc = wire->crc32 ? crc | (uint32_t)byte << 8 * i
                          : crc << 8 | (uint32_t)byte;
    }
    return crc == frame_crc(wire->crc32, bytes, length);
}

static struct header read_body(struct zwire *wire, bool hex)
{
    uint8_t bytes[HEADER_BYTES];
    struct header header = {.type = GOT_DAMAGE};

    for (size_t i = 0; i < sizeof bytes; i++) {
        const int byte = hex ? read_hex(wire) : read_escaped(wire, HEADER_GAP);

        if (byte < 0 || byte >= FRAME_END_FLAG)
            return header;
        bytes[i] = (uint8_t)byte;
    }
    if (!crc_matches(wire, bytes, sizeof bytes, hex))
        return header;
    header.type = (enum frame_type)bytes[0];
    for (size_t i = HEADER_BYTES - 1; i > 0; i--)
        header.value = header.value << 8 | bytes[i];
    for (int tail = 0; hex && tail < 2; tail++)
        (void)device_read(wire->device, SECOND / 10);
    return header;
}

struct header zwire_read_header(struct zwire *wire, micros wait)
{
    unsigned cans = 0;

    for (int before = 0, last = 0;;) {
        const int byte = read_plain(wire, last == ZPAD || last == ZDLE
                                              ? later(wait, SECOND / 10)
                                              : wait);

        cans = byte == CAN ? cans + 1 : 0;
        if (byte == SILENCE || cans == CANS_TO_CANCEL)
            return (struct header){.type = cans ? GOT_CANCEL : GOT_NOTHING};
        if (before == ZPAD && last == ZDLE && byte >= ZBIN && byte <= ZBIN32) {
            wire->crc32 = byte == ZBIN32;
            return read_body(wire, byte == ZHEX);
        }
        before = last;
        last = byte;
    }
}

int zwire_read_subpacket(struct zwire *wire, micros wait)
{
    for (wire->length = 0; wire->length <= SUBPACKET_MAX; wire->length++) {
        const int byte = read_escaped(wire, wait);

        if (byte < 0)
            return 0;
        wire->data[wire->length] = (uint8_t)byte;
        if (byte >= FRAME_END_FLAG)
            return crc_matches(wire, wire->data, wire->length + 1, false)
                       ? byte - FRAME_END_FLAG
                       : 0;
    }
    return 0;
}

void zwire_hex_header(const struct zwire *wire, enum frame_type type,
                      size_t value)
{
    uint8_t out[HEADER_WIRE_MAX];
    const struct header header = {.type = type, .value = (uint32_t)value};

    device_write(wire->device, out, frame_hex_header(out, header));
    device_print(wire->device, wire->stray);
}

static struct encoding encoding_of(const struct zwire *wire)
{
    struct encoding encoding;

    frame_set_encoding(&encoding, !wire->device->profile->zmodem.crc16, false);
    return encoding;
}

void zwire_binary_header(const struct zwire *wire, enum frame_type type,
                         size_t value)
{
    const struct encoding encoding = encoding_of(wire);
    const struct header header = {.type = type, .value = (uint32_t)value};
    uint8_t out[HEADER_WIRE_MAX];

    device_write(wire->device, out,
                 frame_binary_header(out, &encoding, header));
}

void zwire_subpacket(struct zwire *wire, const uint8_t *data, size_t length,
                     enum frame_end end)
{
    const struct encoding encoding = encoding_of(wire);
    uint8_t out[SUBPACKET_WIRE_MAX];
    struct packet packet;

    memcpy(wire->data, data, length);
    device_write(
        wire->device, out,
        frame_subpacket(out, &encoding, wire->data, length, end, &packet));
}
