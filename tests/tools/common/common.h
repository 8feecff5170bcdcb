/* What the C helpers share. */
#ifndef TESTS_COMMON_H
#define TESTS_COMMON_H

#include <stdint.h>

#include "problem.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum {
    HELPER_FAILED = 99 /* no status of the product's */
};

_Noreturn void die(const char *format, ...) PRINTF_LIKE(1, 2);

/* EVERY, from the environment, or 1. */
uint64_t sample_interval(void);

/* The same numbers on every system, so that a seed replays anywhere. */
uint64_t random_next(uint64_t *state);
uint64_t random_below(uint64_t *state, uint64_t limit);

enum hit {
    HIT_FLIP, /* the value is the mask */
    HIT_DROP,
    HIT_INSERT, /* before the byte */
    HIT_REPLACE,
    HIT_STALL /* before the byte, for the value in tenths of a second */
};

/* Half flips, a quarter drops, a quarter insertions. */
enum hit random_hit(uint64_t *state, uint8_t *value);
/* Puts what becomes of `byte` in `out`, and returns how many bytes that is. */
unsigned apply_hit(enum hit hit, uint8_t value, uint8_t byte, uint8_t out[2]);

#endif
