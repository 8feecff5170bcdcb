/* Reads one burst from the line, as a frame. */
#ifndef XMODEM_RECEIVE_READ_H
#define XMODEM_RECEIVE_READ_H

#include "core/xmodem/receive_frame.h"
#include "core/xmodem/receive_waits.h"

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
