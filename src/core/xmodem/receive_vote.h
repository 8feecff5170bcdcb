/*
 * A last resort for a block that keeps arriving damaged. Three bad copies
 * seldom go wrong in the same place, so a vote on each byte usually gives the
 * block, which must then pass its CRC.
 */
#ifndef XMODEM_RECEIVE_VOTE_H
#define XMODEM_RECEIVE_VOTE_H

#include "core/xmodem/block.h"

enum {
    VOTE_COPIES = 3,
    VOTE_SLACK = 32, /* for inserted bytes */
    VOTE_COPY_MAX = BLOCK_MAX + VOTE_SLACK
};

struct vote {
    uint8_t copies[VOTE_COPIES][VOTE_COPY_MAX];
    size_t lengths[VOTE_COPIES];
    unsigned count; /* zero it for each new block */
};

/*
 * Takes one more damaged copy. If that makes a sound CRC block with this
 * number, puts it in `bytes` and returns its length. Otherwise returns 0.
 */
size_t vote_add(struct vote *vote, uint8_t *bytes, size_t length,
                uint8_t number);

#endif
