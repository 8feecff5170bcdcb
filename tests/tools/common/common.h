/*
 * Declares the error exit, the random numbers and the damage to single bytes
 * that the C helpers share.
 */
#ifndef TESTS_COMMON_H
#define TESTS_COMMON_H

#include <stdint.h>

#include "problem.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum {
    HELPER_FAILED = 99 /* The product itself never exits with this status. */
};

/* Prints the message, and exits with HELPER_FAILED. */
_Noreturn void die(const char *format, ...) PRINTF_LIKE(1, 2);

/* Returns the value of the environment variable EVERY, or 1 by default. */
uint64_t sample_interval(void);

/* These give the same numbers on every system, so a seed replays anywhere. */
uint64_t random_next(uint64_t *state);
uint64_t random_below(uint64_t *state, uint64_t limit);

/* A hit is damage to one byte on the line. Most kinds also take a value. */
enum hit {
    HIT_FLIP, /* The byte is XORed with the value. */
    HIT_DROP,
    HIT_INSERT,  /* The value is inserted before the byte. */
    HIT_REPLACE, /* The value replaces the byte. */
    HIT_STALL    /* The byte is delayed by the value, in tenths of a second. */
};

/*
 * Chooses a random hit and its value. Half of the hits are bit flips, a quarter
 * are drops, and a quarter are insertions.
 */
enum hit random_hit(uint64_t *state, uint8_t *value);
/* Puts what becomes of `byte` in `out`, and returns how many bytes that is. */
unsigned apply_hit(enum hit hit, uint8_t value, uint8_t byte, uint8_t out[2]);

#endif
