/* The receiver's ear: reads one burst from the line and says what it was. */
#ifndef XMODEM_RECEIVE_READ_H
#define XMODEM_RECEIVE_READ_H

#include "core/channel.h"
#include "core/xmodem/receive_waits.h"

enum frame_kind {
    FRAME_SILENCE,
    FRAME_NOISE,     /* text, or too little to have been a block */
    FRAME_REMAINDER, /* of a short block, which has had its NAK */
    FRAME_BLOCK,
    FRAME_DAMAGED,
    FRAME_EOT,
    FRAME_EOT_AND_MORE,
    FRAME_CANCEL
};

enum {
    /* Half a block: this many stray bytes may have been one. */
    FRAME_WRECK_MIN = DATA_SMALL / 2
};

struct frame {
    /* Set by the caller. */
    uint64_t expected;
    enum check check;
    bool eot_due;      /* the size is reached, so EOT needs no quiet after it */
    bool either_check; /* a good block then sets `check` */

    enum frame_kind kind;
    enum trouble trouble; /* of FRAME_DAMAGED */
    micros began_at;
    bool ran_on;    /* stray bytes followed the last sound block */
    size_t missing; /* from the last block, if that was short */
    micros cut_at;  /* when that one stopped */
    size_t skipped; /* bytes of text before it */
    size_t length;
    uint8_t bytes[3 * BLOCK_MAX]; /* of a longer burst, the end */
};

/* The deadline is for the frame's first byte. */
void frame_read(struct frame *frame, struct channel *channel,
                struct patience *patience, micros deadline);
/* Whether it has a sound head with this number, whatever follows. */
bool frame_numbered(const struct frame *frame, uint64_t number);
/* Whether it starts much like the block with this number. */
bool frame_resembles(const struct frame *frame, uint64_t number);

#endif
