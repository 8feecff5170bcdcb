/*
 * Turns the BYTES of a peer script into the bytes that go on the line, and
 * builds the XMODEM and YMODEM blocks among them.
 */
#include "peer/tokens.h"

#include <stdlib.h>
#include <string.h>

#include "common/common.h"
#include "peer/ztokens.h"

void tokens_put(struct tokens *tokens, unsigned byte)
{
    if (tokens->length == sizeof tokens->bytes)
        die("script: too many bytes in one command");
    tokens->bytes[tokens->length++] = (uint8_t)byte;
}

static void put_head(struct tokens *tokens, size_t number)
{
    tokens_put(tokens, tokens->block_size == 1024 ? 2 : 1);
    tokens_put(tokens, number % 256);
    tokens_put(tokens, 255 - number % 256);
}

/*
 * Pads the data that begins at `start` to a whole block, and appends its
 * checksum or CRC. The CRC is computed one bit at a time.
 */
static void put_padding_and_check(struct tokens *tokens, size_t start,
                                  uint8_t pad)
{
    unsigned crc = 0;
    unsigned sum = 0;

    while (tokens->length < start + tokens->block_size)
        tokens_put(tokens, pad);
    for (size_t i = start; i < tokens->length; i++) {
        sum += tokens->bytes[i];
        for (int bit = 7; bit >= 0; bit--) {
            const unsigned carry =
                (crc >> 15 ^ (unsigned)tokens->bytes[i] >> bit) & 1;

            crc = (crc << 1 ^ carry * 0x1021) & 0xffff;
        }
    }
    if (tokens->crc)
        tokens_put(tokens, crc >> 8);
    tokens_put(tokens, tokens->crc ? crc : sum);
}

static void put_block(struct tokens *tokens, size_t number)
{
    if (number + 1 >= TOKENS_BLOCKS_MAX)
        die("script: block number too high");
    const size_t from = tokens->offsets[number];
    const size_t to = from + tokens->block_size;

    if (number > 0)
        tokens->offsets[number + 1] = to;
    put_head(tokens, number);
    const size_t start = tokens->length;

    for (size_t i = from; i < to && i < tokens->script->data_size; i++)
        tokens_put(tokens, tokens->script->data[i]);
    put_padding_and_check(tokens, start, 0x1a);
}

void tokens_block(struct tokens *tokens, size_t number)
{
    tokens->length = 0;
    tokens->may_escape = false;
    put_block(tokens, number);
}

static size_t take_number(const char **text, int base)
{
    char *end = NULL;
    const unsigned long number = strtoul(*text, &end, base);

    *text = end;
    return number;
}

const char *tokens_put_string(struct tokens *tokens, const char *text)
{
    static const char letters[] = "rn0\\\"";
    static const char meanings[] = "\r\n\0\\\"";

    for (text++; *text != '"'; text++) {
        if (*text == '\0' || (*text == '\\' && text[1] == '\0'))
            die("script: unfinished string");
        if (*text != '\\') {
            tokens_put(tokens, (uint8_t)*text);
        } else if (strchr(letters, *++text) != NULL) {
            tokens_put(tokens,
                       (uint8_t)meanings[strchr(letters, *text) - letters]);
        } else {
            const char digits[] = {text[1], text[2], '\0'};

            tokens_put(tokens, (unsigned)strtoul(digits, NULL, 16));
            text += 2;
        }
    }
    return text + 1;
}

static const char *put_name(struct tokens *tokens, const char *text)
{
    static const char *const names[][2] = {
        {"SOH", "\1"},  {"STX", "\2"},
        {"EOT", "\4"},  {"ACK", "\6"},
        {"NAK", "\25"}, {"ETB", "\27"},
        {"CAN", "\30"}, {"C", "C"},
        {"G", "G"},     {"CR", "\r"},
        {"LF", "\n"},   {"CANCEL", "\30\30\30\30\30\30\30\30\b\b\b\b\b\b\b\b"}};
    const size_t length = strcspn(text, " ;\n*[");

    for (size_t i = 0; i < COUNT(names); i++) {
        if (strlen(names[i][0]) != length ||
            strncmp(names[i][0], text, length) != 0)
            continue;
        for (const char *byte = names[i][1]; *byte != '\0'; byte++)
            tokens_put(tokens, (uint8_t)*byte);
        return text + length;
    }
    die("script: what is '%.*s'?", (int)length, text);
}

static const char *put_token(struct tokens *tokens, const char *text)
{
    const size_t start = tokens->length;

    if (*text == '"')
        return tokens_put_string(tokens, text);
    if (*text == 'Z')
        return ztokens_put(tokens, text);
    if (*text == '0') {
        tokens_put(tokens, (unsigned)take_number(&text, 16));
    } else if (*text == '#') {
        text++;
        put_block(tokens, take_number(&text, 10));
    } else if (strncmp(text, "head\"", strlen("head\"")) == 0) {
        put_head(tokens, 0);
        text = tokens_put_string(tokens, text + strlen("head"));
        put_padding_and_check(tokens, start + 3, 0);
    } else {
        text = put_name(tokens, text);
    }
    return text;
}

/*
 * Applies a suffix of !N, *N or [FROM:TO], if there is one, to the bytes from
 * `start` on. Returns the text after the suffix.
 */
static const char *apply_suffix(struct tokens *tokens, size_t start,
                                const char *text)
{
    const size_t length = tokens->length - start;

    if (*text == '!') {
        text++;
        tokens->bytes[start + 3 + (*text > ' ' ? take_number(&text, 10) : 0)] ^=
            0x10;
    } else if (*text == '*') {
        text++;
        for (size_t i = length * (take_number(&text, 10) - 1); i > 0; i--)
            tokens_put(tokens, tokens->bytes[tokens->length - length]);
    } else if (*text == '[') {
        text++;
        const size_t from = take_number(&text, 10);

        text++;
        const size_t to = *text == ']' ? length : take_number(&text, 10);

        memmove(tokens->bytes + start, tokens->bytes + start + from, to - from);
        tokens->length = start + to - from;
        text++;
    }
    return text;
}

const char *tokens_parse(struct tokens *tokens, const char *text)
{
    tokens->length = 0;
    tokens->may_escape = false;
    for (text += strspn(text, " "); strchr(";\n", *text) == NULL;
         text += strspn(text, " ")) {
        const size_t start = tokens->length;

        text = apply_suffix(tokens, start, put_token(tokens, text));
    }
    return text;
}
