/*
 * This header declares the receiver's input layer, which reads one burst of
 * bytes at a time and classifies it. A classified burst is called a frame.
 */
#ifndef XMODEM_RECEIVE_READ_H
#define XMODEM_RECEIVE_READ_H

#include "core/stream.h"
#include "core/xmodem/block.h"

/* The following is implemented in receive_frame.c. */

enum frame_kind {
    /* Nothing arrived before the deadline, or the input has ended. */
    FRAME_SILENCE,
    /* The input was text, or too few bytes to have been a block. */
    FRAME_NOISE,
    /* The rest of a short block arrived late, after we had sent its NAK. */
    FRAME_REMAINDER,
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
    /* If the frame is not a valid block, `trouble` gives the reason. */
    enum trouble trouble;
    /* This many bytes of text were skipped before the frame. */
    size_t text_length;
    micros began_at;
    /* The bytes are in the reader's buffer, and last until its next read. */
    uint8_t *bytes;
    size_t length;
};

/*
 * Classifies a frame that is not a valid block. `after_can` says that a single
 * CAN came just before the frame.
 */
enum frame_kind frame_classify(const struct frame *frame, bool after_can);
/*
 * Returns whether the frame starts with a valid head that has this block
 * number, whatever follows the head.
 */
bool frame_has_number(const struct frame *frame, uint64_t number);
/*
 * Returns whether the frame starts like the block with this number, allowing
 * for damage to its head.
 */
bool frame_resembles(const struct frame *frame, uint64_t number);

/*
 * Returns whether a damaged frame is recognisably the empty header that closes
 * a batch.
 */
bool frame_resembles_closing_header(const struct frame *frame);
/*
 * Returns the number of EOTs in the frame, or 0 if the frame holds anything
 * other than EOTs and text.
 */
unsigned frame_count_eots(const struct frame *frame);

/* The following is implemented in receive_waits.c. */

struct waits {
    const struct stream *stream;
    /*
     * A block has been refused, so the timeouts now follow the measurements
     * below. This is never set with --relaxed.
     */
    bool lossy;
    /*
     * The longest recent pause inside a block lasted this long. Like the round
     * trip, the value decays with each good block.
     */
    micros byte_gap;
    /*
     * A round trip runs from our reply to the start of the next block. The
     * field holds the longest recent round trip, or 0 before the first.
     */
    micros round_trip;
    /*
     * These count the short blocks and the timeouts since the last good block.
     * Each event lengthens the next timeout of its kind.
     */
    unsigned short_blocks, timeouts;
};

/* Returns how much silence ends a burst, such as a damaged block or an EOT. */
micros waits_quiet(const struct waits *waits);
/* Returns how much silence inside a block means that bytes were lost. */
micros waits_for_byte(const struct waits *waits);
/* Returns how much silence after our reply means that the reply was lost. */
micros waits_for_block(const struct waits *waits);

void waits_note_good_block(struct waits *waits);

/* The following is implemented in receive_read.c. */

enum {
    /* If a burst is longer than this, only its end is kept. */
    BURST_MAX = 3 * BLOCK_MAX
};

struct reader {
    struct stream *stream;
    struct waits waits;
    enum check check;
    /* We have prompted for both checks, so the next block decides `check`. */
    bool either_check;

    /* The next four fields describe the previous frame. */

    /* The frame was a valid block with stray bytes straight after it. */
    bool ran_on;
    bool lone_can;
    /* If the frame was a short block, it lacked this many bytes. */
    size_t missing;
    /* The last byte of that short block arrived at this time. */
    micros stopped_at;

    uint8_t buffer[BURST_MAX];
};

/*
 * Reads the next frame. The deadline applies to the frame's first byte. An EOT
 * normally counts only if silence follows it, because block 4 starts with the
 * same byte when its SOH or STX is lost. With `eot_due`, an EOT is accepted at
 * once.
 */
struct frame read_frame(struct reader *reader, uint64_t expected, bool eot_due,
                        micros deadline);

#endif
