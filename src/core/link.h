/* The line and its clock, as the core sees them. */
#ifndef CORE_LINK_H
#define CORE_LINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A span of time, or a moment on the link's monotonic clock. */
typedef int64_t micros;

#define MILLISECOND ((micros)1000)
#define SECOND ((micros)1000000)
/* Far enough off never to come, and still safe to add to. */
#define FOREVER (INT64_MAX / 4)

/* What a socket may have queued unseen, and how slowly that may drain. */
enum {
    HIDDEN_QUEUE_MAX = 1 << 20,
    HIDDEN_BAUD = 9600
};

enum link_status {
    LINK_OK,
    LINK_TIMEOUT,
    LINK_CLOSED,
    LINK_INTERRUPTED, /* told once, so that a cancel can still go out */
    LINK_FAILED
};

/*
 * read and write move at least one byte and return LINK_OK, or move none.
 * A deadline in the past still moves whatever needs no waiting. A read with no
 * capacity only lets the time pass.
 */
struct link {
    void *context;
    uint32_t baud; /* 0 if unknown */
    enum link_status (*read)(void *context, uint8_t *bytes, size_t capacity,
                             size_t *moved, micros deadline);
    enum link_status (*write)(void *context, const uint8_t *bytes,
                              size_t length, size_t *moved, micros deadline);
    micros (*now)(void *context);
    /* Until it can be read or written. NULL if a write never has to wait. */
    enum link_status (*await)(void *context, micros deadline);
    /* Drops the output that is still queued. It is NULL if none can be. */
    void (*discard)(void *context);
    /*
     * Closes a socket for writing, and returns whether that worked. It is NULL
     * for any line but a socket that we have opened.
     */
    bool (*close_output)(void *context);
};

static inline micros earlier(micros a, micros b)
{
    return a < b ? a : b;
}

static inline micros later(micros a, micros b)
{
    return a > b ? a : b;
}

/* The smaller of two counts, of which one must fit in memory. */
static inline size_t least(uint64_t a, uint64_t b)
{
    return (size_t)(a < b ? a : b);
}

/* At ten bits a byte. Zero if the rate is unknown. */
static inline micros wire_time(uint32_t baud, size_t bytes)
{
    return baud == 0 ? 0 : (micros)bytes * 10 * SECOND / baud;
}

#endif
