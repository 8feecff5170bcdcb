/*
 * Declares the parser for the BYTES of a peer script, which script.h describes.
 */
#ifndef TESTS_TOKENS_H
#define TESTS_TOKENS_H

#include "peer/script.h"

enum {
    /* The longest subpacket fits even if every byte is escaped. */
    TOKENS_BYTES_MAX = 20480,
    TOKENS_BLOCKS_MAX = 1024
};

enum escapes {
    ESCAPES_USUAL,
    ESCAPES_CONTROLS,
    ESCAPES_RUBOUTS
};

struct tokens {
    const struct peer_script *script;
    size_t block_size;
    bool crc;
    /*
     * Each block starts at this offset in the data. An entry is set when the
     * block before it is built, since only then is that block's size known.
     */
    size_t offsets[TOKENS_BLOCKS_MAX];

    enum escapes escapes;
    /* The current ZMODEM frame uses CRC-32. */
    bool is_crc32;
    /* The frame's next subpacket starts at this offset in the data. */
    size_t position;
    /* A control byte that is not escaped in `bytes` may arrive escaped. */
    bool may_escape;

    size_t length;
    uint8_t bytes[TOKENS_BYTES_MAX];
};

/*
 * Parses the rest of a command, and replaces tokens->bytes with the result.
 * Returns the end of the command.
 */
const char *tokens_parse(struct tokens *tokens, const char *text);
/* Replaces tokens->bytes with the block that has this number. */
void tokens_block(struct tokens *tokens, size_t number);
/* Appends one byte to tokens->bytes. */
void tokens_put(struct tokens *tokens, unsigned byte);
/* Appends the quoted string at `text`, and returns the text after it. */
const char *tokens_put_string(struct tokens *tokens, const char *text);

#endif
