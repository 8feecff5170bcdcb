/* Hands the blocks of one file to the sink, cut to its size if that is known.
 */
#ifndef XMODEM_RECEIVE_STORE_H
#define XMODEM_RECEIVE_STORE_H

#include "core/channel.h"

struct intake {
    const struct sink *sink;
    uint64_t size; /* or SIZE_UNKNOWN */
    uint64_t stored;
    uint64_t padding; /* bytes in blocks wholly beyond the size */
};

void intake_take(struct intake *intake, struct channel *channel,
                 const uint8_t *block);

#endif
