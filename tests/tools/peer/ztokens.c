/*
 * Builds the ZMODEM headers and subpackets that a peer script names, without
 * using the product's code.
 */
#include "peer/ztokens.h"

#include <stdlib.h>
#include <string.h>

#include "common/common.h"

enum {
    FLOW_ON = 0x11,
    TYPE_SINIT = 2,
    TYPE_ACK = 3,
    TYPE_FIN = 8,
    TYPE_DATA = 10,
    END_FIRST = 'h',
    END_WAIT = 'k'
};

/* The index of each name is the number of that frame type. */
static const char *const types[] = {
    "ZRQINIT",    "ZRINIT", "ZSINIT", "ZACK",     "ZFILE",    "ZSKIP",  "ZNAK",
    "ZABORT",     "ZFIN",   "ZRPOS",  "ZDATA",    "ZEOF",     "ZFERR",  "ZCRC",
    "ZCHALLENGE", "ZCOMPL", "ZCAN",   "ZFREECNT", "ZCOMMAND", "ZSTDERR"};
static const char *const ends[] = {"ZCRCE", "ZCRCG", "ZCRCQ", "ZCRCW"};

static uint32_t crc_of(const uint8_t *bytes, size_t length, bool is_crc32)
{
    uint32_t crc = is_crc32 ? UINT32_MAX : 0;

    for (size_t i = 0; i < 8 * length; i++) {
        const uint32_t byte = bytes[i / 8];

        if (is_crc32)
            crc = crc >> 1 ^ ((crc ^ byte >> i % 8) & 1) * 0xedb88320;
        else
            crc = crc << 1 ^ ((crc >> 15 ^ byte >> (7 - i % 8)) & 1) * 0x1021;
    }
    return is_crc32 ? ~crc : crc & 0xffff;
}

static void put_escaped(struct tokens *tokens, unsigned byte)
{
    const unsigned low = byte & 0x7f;

    if (low == 0x7f && tokens->escapes == ESCAPES_RUBOUTS) {
        tokens_put(tokens, ZTOKENS_ESCAPE);
        tokens_put(tokens, byte == low ? 'l' : 'm');
    } else if (low == 0x10 || low == 0x11 || low == 0x13 ||
               byte == ZTOKENS_ESCAPE ||
               (low < ' ' && tokens->escapes == ESCAPES_CONTROLS)) {
        tokens_put(tokens, ZTOKENS_ESCAPE);
        tokens_put(tokens, byte ^ 0x40);
    } else {
        tokens_put(tokens, byte);
    }
    tokens->may_escape = true;
}

static void put_check(struct tokens *tokens, uint32_t crc, bool is_crc32)
{
    for (unsigned i = 0; i < (is_crc32 ? 4U : 2U); i++)
        put_escaped(tokens, crc >> (is_crc32 ? 8 * i : 8 - 8 * i) & 0xff);
}

static void put_hex(struct tokens *tokens, uint32_t value, unsigned digits)
{
    while (digits-- > 0)
        tokens_put(tokens,
                   (uint8_t) "0123456789abcdef"[value >> 4 * digits & 15]);
}

/*
 * Appends a header. `width` is 16 or 32 for a binary header with that CRC, or 0
 * for a hex header.
 */
static void put_header(struct tokens *tokens, size_t type, uint32_t value,
                       unsigned long width)
{
    const uint8_t bytes[] = {(uint8_t)type, (uint8_t)value,
                             (uint8_t)(value >> 8), (uint8_t)(value >> 16),
                             (uint8_t)(value >> 24)};
    const uint32_t crc = crc_of(bytes, sizeof bytes, width == 32);

    tokens_put(tokens, '*');
    if (width != 0) {
        tokens_put(tokens, ZTOKENS_ESCAPE);
        tokens_put(tokens, width == 32 ? 'C' : 'A');
        for (size_t i = 0; i < sizeof bytes; i++)
            put_escaped(tokens, bytes[i]);
        put_check(tokens, crc, width == 32);
        return;
    }
    tokens_put(tokens, '*');
    tokens_put(tokens, ZTOKENS_ESCAPE);
    tokens_put(tokens, 'B');
    for (size_t i = 0; i < sizeof bytes; i++)
        put_hex(tokens, bytes[i], 2);
    put_hex(tokens, crc, 4);
    tokens_put(tokens, '\r');
    tokens_put(tokens, 0x8a);
    if (type != TYPE_ACK && type != TYPE_FIN)
        tokens_put(tokens, FLOW_ON);
}

/*
 * Turns the bytes from `start` on into a subpacket, by escaping them and
 * appending the end byte and the CRC.
 */
static void make_subpacket(struct tokens *tokens, size_t start, int end)
{
    static uint8_t plain[TOKENS_BYTES_MAX + 1];
    const size_t length = tokens->length - start;

    memcpy(plain, tokens->bytes + start, length);
    plain[length] = (uint8_t)end;
    tokens->length = start;
    for (size_t i = 0; i < length; i++)
        put_escaped(tokens, plain[i]);
    tokens_put(tokens, ZTOKENS_ESCAPE);
    tokens_put(tokens, plain[length]);
    put_check(tokens, crc_of(plain, length + 1, tokens->is_crc32),
              tokens->is_crc32);
    if (end == END_WAIT)
        tokens_put(tokens, FLOW_ON);
}

static const uint8_t *data_at(const struct tokens *tokens, size_t from,
                              size_t length)
{
    const size_t size = tokens->script->data_size;

    if (from > size || length > size - from)
        die("script: the data has no %zu bytes at %zu", length, from);
    return tokens->script->data + from;
}

static void put_data(struct tokens *tokens, size_t length)
{
    const uint8_t *data = data_at(tokens, tokens->position, length);

    for (size_t i = 0; i < length; i++)
        tokens_put(tokens, data[i]);
    tokens->position += length;
}

/*
 * If the text starts with `sign`, consumes that and the number after it, and
 * returns the number. Otherwise returns 0.
 */
static unsigned long take_value(const char **text, char sign)
{
    char *end = NULL;

    if (**text != sign)
        return 0;
    const unsigned long value = strtoul(*text + 1, &end, 0);

    *text = end;
    return value;
}

static const char *take_header(struct tokens *tokens, size_t type,
                               const char *text)
{
    const unsigned long width = take_value(&text, '/');
    uint32_t value = (uint32_t)take_value(&text, ':');

    if (*text == '=') {
        const size_t length = take_value(&text, '=');

        value = crc_of(data_at(tokens, 0, length), length, true);
    }
    /*
     * Other hex headers are replies, which must not change the CRC of a frame
     * that is still open.
     */
    if (width != 0 || type == TYPE_SINIT || type == TYPE_DATA)
        tokens->is_crc32 = width == 32;
    if (type == TYPE_DATA)
        tokens->position = value;
    put_header(tokens, type, value, width);
    return text;
}

static const char *take_subpacket(struct tokens *tokens, int end,
                                  const char *text)
{
    const size_t start = tokens->length;

    if (*text == '"')
        text = tokens_put_string(tokens, text);
    else if (*text == ':')
        put_data(tokens, take_value(&text, ':'));
    make_subpacket(tokens, start, end);
    return text;
}

static bool is_named(const char *name, const char *text, size_t length)
{
    return strlen(name) == length && strncmp(name, text, length) == 0;
}

const char *ztokens_put(struct tokens *tokens, const char *text)
{
    const size_t length = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");

    for (size_t i = 0; i < COUNT(types); i++)
        if (is_named(types[i], text, length))
            return take_header(tokens, i, text + length);
    for (size_t i = 0; i < COUNT(ends); i++)
        if (is_named(ends[i], text, length))
            return take_subpacket(tokens, END_FIRST + (int)i, text + length);
    die("script: what is '%.*s'?", (int)length, text);
}

void ztokens_subpacket(struct tokens *tokens, size_t length, int end)
{
    tokens->length = 0;
    put_data(tokens, length);
    make_subpacket(tokens, 0, end);
}

void ztokens_ack(struct tokens *tokens)
{
    tokens->length = 0;
    put_header(tokens, TYPE_ACK, (uint32_t)tokens->position, 0);
}
