/*
 * Encodes ZMODEM headers and subpackets for the line, and describes them for
 * the stream's observer.
 */
#include "core/zmodem/frame.h"

#include <string.h>

#include "core/ascii.h"
#include "core/crc.h"

enum escape {
    BARE,
    ESCAPED,
    BY_CONTEXT
};

void frame_set_encoding(struct encoding *encoding, bool crc32,
                        bool escape_controls)
{
    /*
     * 0x10 is Telenet's escape character, and 0x1d is telnet's. A console runs
     * its input line at CR or LF, and readline also does so at ^O (0x0f). With
     * those bytes escaped, the data cannot become a command if a console takes
     * the receiver's place.
     */
    static const uint8_t always[] = {'\n', '\r', 0x0f, 0x10, XON, XOFF,
                                     ZDLE, 0x1d, 0x90, 0x91, 0x93};

    encoding->crc32 = crc32;
    for (size_t byte = 0; byte < sizeof encoding->escapes; byte++)
        encoding->escapes[byte] =
            escape_controls && (byte & 0x60) == 0 ? ESCAPED : BARE;
    for (size_t i = 0; i < sizeof always; i++)
        encoding->escapes[always[i]] = ESCAPED;
    if (!escape_controls)
        encoding->escapes['\r' | 0x80] = BY_CONTEXT;
}

/*
 * Copies bytes to `out` with their escapes, and returns the end of the output.
 * Telenet acts on the sequence "@" CR "@" whether or not bit 7 is set, so a CR
 * with bit 7 is escaped wherever it may follow an "@".
 */
static uint8_t *put_escaped(uint8_t *out, const struct encoding *encoding,
                            const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        unsigned escape = encoding->escapes[bytes[i]];

        if (escape == BY_CONTEXT)
            escape = i == 0 || (bytes[i - 1] & 0x7f) == '@';
        /* This code avoids a branch, because escapes occur unpredictably. */
        *out = ZDLE;
        out += escape;
        *out++ = (uint8_t)(bytes[i] ^ escape << 6);
    }
    return out;
}

uint32_t frame_crc(bool is_crc32, const uint8_t *bytes, size_t length)
{
    return is_crc32 ? crc32(0, bytes, length) : crc16(bytes, length);
}

/* CRC-16 is sent high byte first, and CRC-32 is sent low byte first. */
static size_t put_crc(uint8_t *out, bool is_crc32, uint32_t crc)
{
    const size_t size = is_crc32 ? 4 : 2;

    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)(crc >> 8 * (is_crc32 ? i : 1 - i));
    return size;
}

static size_t put_header(uint8_t *out, bool is_crc32, struct header header)
{
    out[0] = (uint8_t)header.type;
    for (size_t i = 1; i < HEADER_BYTES; i++)
        out[i] = (uint8_t)(header.value >> 8 * (i - 1));
    return HEADER_BYTES + put_crc(out + HEADER_BYTES, is_crc32,
                                  frame_crc(is_crc32, out, HEADER_BYTES));
}

size_t frame_hex_header(uint8_t *out, struct header header)
{
    static const uint8_t start[] = {ZPAD, ZPAD, ZDLE, ZHEX};
    static const char digits[] = "0123456789abcdef";
    uint8_t bytes[HEADER_BYTES + 2];
    size_t length = sizeof start;

    put_header(bytes, false, header);
    memcpy(out, start, sizeof start);
    for (size_t i = 0; i < 2 * sizeof bytes; i++)
        out[length++] =
            (uint8_t)digits[bytes[i / 2] >> (i % 2 == 0 ? 4 : 0) & 0xf];
    out[length++] = '\r';
    out[length++] = '\n' | 0x80;
    if (header.type != ZACK && header.type != ZFIN)
        out[length++] = XON;
    return length;
}

size_t frame_binary_header(uint8_t *out, const struct encoding *encoding,
                           struct header header)
{
    uint8_t bytes[HEADER_BYTES + 4];
    const size_t length = put_header(bytes, encoding->crc32, header);

    out[0] = ZPAD;
    out[1] = ZDLE;
    out[2] = encoding->crc32 ? ZBIN32 : ZBIN;
    return (size_t)(put_escaped(out + 3, encoding, bytes, length) - out);
}

size_t frame_subpacket(uint8_t *out, const struct encoding *encoding,
                       uint8_t *data, size_t length, enum frame_end end,
                       struct packet *packet)
{
    uint8_t *at = put_escaped(out, encoding, data, length);
    uint8_t check[4];

    data[length] = (uint8_t)end;
    const uint32_t crc = frame_crc(encoding->crc32, data, length + 1);

    *at++ = ZDLE;
    *at++ = (uint8_t)end;
    at = put_escaped(at, encoding, check, put_crc(check, encoding->crc32, crc));
    if (end == ZCRCW)
        *at++ = XON;
    *packet = frame_describe_subpacket(end, length, encoding->crc32, crc);
    return (size_t)(at - out);
}

struct packet frame_describe_header(struct header header)
{
    static const char *const names[] = {
        "ZRQINIT",  "ZRINIT",  "ZSINIT",        "ZACK",   "ZFILE", "ZSKIP",
        "ZNAK",     "ZABORT",  "ZFIN",          "ZRPOS",  "ZDATA", "ZEOF",
        "ZFERR",    "ZCRC",    "ZCHALLENGE",    "ZCOMPL", "ZCAN",  "ZFREECNT",
        "ZCOMMAND", "ZSTDERR", "unknown header"};
    const enum frame_type type = header.type;

    return (struct packet){.kind = names[type],
                           .number = header.value,
                           .number_is_flags = type != ZACK && type != ZRPOS &&
                                              type != ZDATA && type != ZEOF};
}

struct packet frame_describe_subpacket(enum frame_end end, size_t length,
                                       bool is_crc32, uint32_t crc)
{
    static const char *const names[] = {"ZCRCE at", "ZCRCG at", "ZCRCQ at",
                                        "ZCRCW at"};

    return (struct packet){.kind = names[end - ZCRCE],
                           .data_size = length,
                           .check_name = is_crc32 ? "CRC-32" : "CRC",
                           .check_digits = is_crc32 ? 8 : 4,
                           .check = crc};
}

struct event frame_describe_retry(uint64_t position, enum trouble trouble)
{
    return (struct event){.kind = EVENT_RETRY,
                          .packet = {.kind = "from byte",
                                     .place = position,
                                     .number = (uint32_t)position,
                                     .check_name = "CRC"},
                          .trouble = trouble};
}
