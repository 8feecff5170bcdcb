/* A burst of bytes from the sender, and what it amounts to. */
#ifndef XMODEM_RECEIVE_FRAME_H
#define XMODEM_RECEIVE_FRAME_H

#include "core/xmodem/block.h"

enum frame_kind {
    FRAME_SILENCE,   /* until the deadline, or for good */
    FRAME_NOISE,     /* text, or too little to have been a block */
    FRAME_REMAINDER, /* of a short block, which has had its NAK */
    FRAME_BLOCK,
    FRAME_DAMAGED,
    FRAME_EOT,
    FRAME_EOT_AND_MORE,
    FRAME_CANCEL
};

enum {
    /* This many stray bytes may have been a block. */
    HALF_BLOCK = DATA_SMALL / 2
};

struct frame {
    enum frame_kind kind;
    enum trouble trouble; /* why it did not read as a sound block */
    size_t text_length;   /* skipped before it */
    micros began_at;
    uint8_t *bytes; /* in the reader, until its next frame */
    size_t length;
};

/* For one that is no sound block. `after_can`: a lone CAN came just before. */
enum frame_kind frame_classify(const struct frame *frame, bool after_can);
/* Whether it has a sound head with this number, whatever follows. */
bool frame_numbered(const struct frame *frame, uint64_t number);
/* Whether it starts much like the block with this number. */
bool frame_resembles(const struct frame *frame, uint64_t number);

#endif
