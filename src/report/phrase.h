/* Sizes, rates and troubles, in words. */
#ifndef REPORT_PHRASE_H
#define REPORT_PHRASE_H

#include "core/event.h"

struct phrase {
    char text[48];
};

/* As "300 KiB" or "11.2 KiB". */
struct phrase phrase_size(uint64_t bytes);
/* As "186 of 300 KiB". */
struct phrase phrase_part(uint64_t part, uint64_t whole);
/* As "11.2 KiB/s". */
struct phrase phrase_rate(uint64_t bytes, micros span);
/* As "1 retry" or "2 retries". */
struct phrase phrase_retries(uint64_t retries);
/* As "bad CRC". */
struct phrase phrase_trouble(const struct event *event);

#endif
