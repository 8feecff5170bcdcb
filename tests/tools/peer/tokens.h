/* The BYTES of a script; see script.h. */
#ifndef TESTS_TOKENS_H
#define TESTS_TOKENS_H

#include "peer/script.h"

enum {
    TOKENS_BYTES_MAX = 20480, /* the longest subpacket, all escaped */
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
    size_t
        offsets[TOKENS_BLOCKS_MAX]; /* of each block, once its size is known */

    enum escapes escapes;
    bool wide;       /* the frame has CRC-32 */
    size_t position; /* in the data, of the frame's next subpacket */
    bool may_escape; /* a bare control byte in `bytes` may come escaped */

    size_t length;
    uint8_t bytes[TOKENS_BYTES_MAX];
};

/* Replaces `bytes` with the rest of a command. Returns where that ends. */
const char *tokens_parse(struct tokens *tokens, const char *text);
/* Replaces `bytes` with one block. */
void tokens_block(struct tokens *tokens, size_t number);
/* These add to `bytes`. The second returns where the quoted text ends. */
void tokens_put(struct tokens *tokens, unsigned byte);
const char *tokens_put_string(struct tokens *tokens, const char *text);

#endif
