/*
 * Implements seven-bit characters with parity in software.
 *
 * Seven data bits and a parity bit look the same on the wire as eight data bits
 * with the parity in bit 7. So the port stays 8N1, and the stream adds and
 * strips that bit itself, which also works through a socket.
 */
#ifndef CORE_PARITY_H
#define CORE_PARITY_H

#include <stdint.h>

enum parity {
    PARITY_NONE,
    PARITY_EVEN,
    PARITY_ODD
};

enum {
    PARITY_BIT = 0x80
};

/* Returns PARITY_EVEN or PARITY_ODD, by the number of bits that are set. */
static inline enum parity parity_of(uint8_t byte)
{
    unsigned ones = 0;

    for (; byte != 0; byte >>= 1)
        ones += byte & 1U;
    return ones % 2 == 0 ? PARITY_EVEN : PARITY_ODD;
}

static inline uint8_t parity_strip(enum parity parity, uint8_t byte)
{
    return parity == PARITY_NONE ? byte : (uint8_t)(byte & ~PARITY_BIT);
}

/*
 * Sets the parity bit if it is needed. Bit 7 of the byte must be clear, unless
 * the parity is PARITY_NONE.
 */
static inline uint8_t parity_add(enum parity parity, uint8_t byte)
{
    return parity == PARITY_NONE || parity == parity_of(byte)
               ? byte
               : (uint8_t)(byte | PARITY_BIT);
}

#endif
