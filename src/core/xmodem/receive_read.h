/* Reads one burst from the line, as a frame. */
#ifndef XMODEM_RECEIVE_READ_H
#define XMODEM_RECEIVE_READ_H

#include "core/stream.h"
#include "core/xmodem/block.h"

/* In receive_frame.c. */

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

/* Whether it is recognisably the empty header that closes a batch. */
bool frame_resembles_closing_header(const struct frame *frame);
/* Counts its EOTs if it holds only those and text, and otherwise gives 0. */
unsigned frame_count_eots(const struct frame *frame);

/* In receive_waits.c. */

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

/* In receive_read.c. */

enum {
    BURST_MAX = 3 * BLOCK_MAX /* of a longer one, the end is kept */
};

struct reader {
    struct stream *stream;
    struct waits waits;
    enum check check;
    bool either_check; /* was asked for, so the next block sets `check` */

    /* About the frame before. */
    bool ran_on; /* it was a sound block with stray bytes after it */
    bool lone_can;
    size_t missing; /* it was a block that stopped this far short */
    micros cut_at;  /* and when */

    uint8_t buffer[BURST_MAX];
};

/*
 * The deadline is for the frame's first byte. With `eot_due`, EOT is taken at
 * once, without the quiet that tells it from a block 4 that has lost its start.
 */
struct frame read_frame(struct reader *reader, uint64_t expected, bool eot_due,
                        micros deadline);

#endif
