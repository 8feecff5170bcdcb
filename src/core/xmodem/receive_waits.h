/*
 * How long the receiver waits. Patient on a clean line, because some senders
 * die at any NAK; quick, from what it has measured, once the line is lossy.
 */
#ifndef XMODEM_RECEIVE_WAITS_H
#define XMODEM_RECEIVE_WAITS_H

#include "core/settings.h"

struct patience {
    const struct settings *settings;
    uint32_t baud;
    bool lossy;
    /* Recent peaks, which fade with each block. */
    micros gap;  /* between the bytes of a block */
    micros trip; /* from our reply to the next block; 0 until measured */
    /* Since the last good block. Each lengthens the next wait of its kind. */
    unsigned short_blocks, nudges;
};

/* The silence that ends a burst: after a bad block, or around EOT. */
micros patience_quiet(const struct patience *patience);
/* The silence in mid-block that means bytes were lost. */
micros patience_gap(const struct patience *patience);
/* The silence after a reply that means the reply was lost. */
micros patience_nudge(const struct patience *patience);

void patience_note_good_block(struct patience *patience);

#endif
