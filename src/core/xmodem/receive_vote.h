/*
 * A last resort for a block that keeps arriving damaged. A 1K block must be
 * resent at its own size, and at one hit in 1,000 bytes all ten of its tries
 * fail once in 80 times. Three bad copies seldom go wrong in the same place, so
 * a vote among them usually gives the block, which must then pass its CRC.
 */
#ifndef XMODEM_RECEIVE_VOTE_H
#define XMODEM_RECEIVE_VOTE_H

#include "core/xmodem/block.h"

enum {
    MEND_COPIES = 3,
    MEND_SLACK = 32, /* for inserted bytes */
    MEND_COPY_MAX = BLOCK_MAX + MEND_SLACK
};

struct mender {
    uint8_t copies[MEND_COPIES][MEND_COPY_MAX];
    size_t lengths[MEND_COPIES];
    unsigned count; /* zero it for each new block */
};

/*
 * Takes one more damaged copy. If that makes a sound CRC block with this
 * number, puts it in `bytes` and returns its length. Otherwise returns 0.
 */
size_t mend(struct mender *mender, uint8_t *bytes, size_t length,
            uint8_t number);

#endif
