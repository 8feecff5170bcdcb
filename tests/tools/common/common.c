/*
 * Implements the error exit, the random numbers and the damage to single bytes
 * that the C helpers share.
 */
#include "common/common.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void die(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    exit(HELPER_FAILED);
}

uint64_t sample_interval(void)
{
    const char *text = getenv("EVERY");
    const uint64_t every = text != NULL ? strtoull(text, NULL, 10) : 0;

    return every > 0 ? every : 1;
}

/* The algorithm is SplitMix64, by Steele, Lea and Flood. */
uint64_t random_next(uint64_t *state)
{
    uint64_t mixed = *state += 0x9e3779b97f4a7c15U;

    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9U;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebU;
    return mixed ^ mixed >> 31;
}

uint64_t random_below(uint64_t *state, uint64_t limit)
{
    return random_next(state) % limit;
}

enum hit random_hit(uint64_t *state, uint8_t *value)
{
    static const enum hit hits[] = {HIT_FLIP, HIT_FLIP, HIT_DROP, HIT_INSERT};
    const enum hit hit = hits[random_below(state, COUNT(hits))];

    *value = (uint8_t)(hit == HIT_FLIP ? 1U << random_below(state, 8)
                                       : random_next(state));
    return hit;
}

unsigned apply_hit(enum hit hit, uint8_t value, uint8_t byte, uint8_t out[2])
{
    out[0] = hit == HIT_FLIP ? byte ^ value : hit == HIT_STALL ? byte : value;
    out[1] = byte;
    if (hit == HIT_DROP)
        return 0;
    return hit == HIT_INSERT ? 2 : 1;
}
