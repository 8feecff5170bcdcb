/* A block on the wire: SOH or STX, number, its complement, data, check. */
#ifndef XMODEM_BLOCK_H
#define XMODEM_BLOCK_H

#include "core/ascii.h"
#include "core/event.h"

enum prompt {
    PROMPT_CRC = 'C',
    PROMPT_STREAM = 'G',
    PROMPT_1K = 'K' /* CP/M's XM adds it to its C */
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

/* The data size that a block's first byte announces, or 0. */
size_t block_data_size(int first);
size_t block_length(size_t data_size, enum check check);
/* Fills in the head and the check around data already at BLOCK_HEAD. */
size_t block_seal(uint8_t *block, uint8_t number, size_t data_size,
                  enum check check);
bool block_head_valid(const uint8_t *bytes, size_t length);
/* Whether these bytes, no more and no fewer, are one undamaged block. */
bool block_valid(const uint8_t *bytes, size_t length, enum check check);

/* The check that the data of this whole block should have. */
uint32_t block_right_check(const uint8_t *block, enum check check);

/* For observers. The bytes may be damaged, or none at all. */
struct packet block_describe(const uint8_t *bytes, size_t length,
                             uint64_t place, enum check check);

#endif
