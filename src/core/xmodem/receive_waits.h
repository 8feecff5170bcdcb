/*
 * How long the receiver waits. It is patient on a clean line, because some
 * senders die at any NAK. Once the line is lossy it goes by what it has
 * measured.
 */
#ifndef XMODEM_RECEIVE_WAITS_H
#define XMODEM_RECEIVE_WAITS_H

#include "core/stream.h"

struct waits {
    const struct stream *stream;
    bool lossy;
    /* Recent peaks, which fade with each block. */
    micros byte_gap;   /* inside a block */
    micros round_trip; /* from our reply to the next block; 0 until measured */
    /* Since the last good block. Each lengthens the next wait of its kind. */
    unsigned short_blocks, timeouts;
};

/* The silence that ends a burst: after a bad block, or around EOT. */
micros waits_quiet(const struct waits *waits);
/* The silence in mid-block that means bytes were lost. */
micros waits_for_byte(const struct waits *waits);
/* The silence after a reply that means the reply was lost. */
micros waits_for_block(const struct waits *waits);

void waits_note_good_block(struct waits *waits);

#endif
