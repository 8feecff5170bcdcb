/*
 * This header defines the format of a block, which the sender and the receiver
 * share. A block consists of SOH or STX, the block number, the complement of
 * that number, the data, and a check (a checksum or a CRC). The first three
 * bytes are called the head, whereas a header is YMODEM's block 0.
 */
#ifndef XMODEM_BLOCK_H
#define XMODEM_BLOCK_H

#include "core/ascii.h"
#include "core/event.h"

/*
 * A receiver sends a prompt to ask for a header or for the first block. NAK is
 * a prompt too, and asks for the checksum.
 */
enum prompt {
    PROMPT_CRC = 'C',
    PROMPT_STREAM = 'G',
    /* CP/M's XM sends this letter after its C. */
    PROMPT_1K = 'K'
};

enum {
    BLOCK_HEAD = 3,
    DATA_SMALL = 128,
    DATA_LARGE = 1024,
    BLOCK_MAX = BLOCK_HEAD + DATA_LARGE + 2
};

enum check {
    CHECK_SUM,
    CHECK_CRC
};

/*
 * Returns the data size that a block's first byte announces, or 0 if that byte
 * is neither SOH nor STX.
 */
size_t block_data_size(int first);
size_t block_length(size_t data_size, enum check check);
/*
 * Fills in the head and the check around the data, which must already be at
 * block + BLOCK_HEAD. Returns the length of the block.
 */
size_t block_add_framing(uint8_t *block, uint8_t number, size_t data_size,
                         enum check check);
bool block_head_valid(const uint8_t *bytes, size_t length);
/* Returns whether these bytes are exactly one undamaged block. */
bool block_valid(const uint8_t *bytes, size_t length, enum check check);

/* Returns the check that a complete block should carry, given its data. */
uint32_t block_right_check(const uint8_t *block, enum check check);

/*
 * Describes a block for an event. `place` is the block's position in the file.
 * The bytes may be damaged, and `length` may be 0.
 */
struct packet block_describe(const uint8_t *bytes, size_t length,
                             uint64_t place, enum check check);

#endif
