/* The BYTES of a script; see script.h. */
#ifndef TESTS_TOKENS_H
#define TESTS_TOKENS_H

#include "peer/script.h"

enum {
    TOKENS_BYTES_MAX = 8192,
    TOKENS_BLOCKS_MAX = 1024
};

struct tokens {
    const struct peer_script *script;
    size_t block_size;
    bool crc;
    size_t
        offsets[TOKENS_BLOCKS_MAX]; /* of each block, once its size is known */
    size_t length;
    uint8_t bytes[TOKENS_BYTES_MAX];
};

/* Replaces `bytes` with the rest of a command. Returns where that ends. */
const char *tokens_parse(struct tokens *tokens, const char *text);
/* Replaces `bytes` with one block. */
void tokens_block(struct tokens *tokens, size_t number);

#endif
