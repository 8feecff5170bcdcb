/*
 * Defines the callbacks through which the core reads the line, writes to it and
 * gets the time, along with some arithmetic on times.
 */
#ifndef CORE_LINK_H
#define CORE_LINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Holds a duration, or a moment on the link's monotonic clock, in microseconds.
 */
typedef int64_t micros;

#define MILLISECOND ((micros)1000)
#define SECOND ((micros)1000000)
/* This time is too far off ever to come, but adding to it cannot overflow. */
#define FOREVER (INT64_MAX / 4)

/*
 * We cannot see how much data is queued behind a socket, or how fast it drains.
 * We assume at most this many bytes, and this baud rate.
 */
enum {
    HIDDEN_QUEUE_MAX = 1 << 20,
    HIDDEN_BAUD = 9600
};

enum link_status {
    LINK_OK,
    LINK_TIMEOUT,
    LINK_CLOSED,
    /*
     * A signal has arrived. It is reported only once, so that the link can
     * still be used to send a cancel.
     */
    LINK_INTERRUPTED,
    LINK_FAILED
};

/*
 * `read` and `write` either move at least one byte and return LINK_OK, or move
 * nothing. With a deadline in the past, they still move whatever needs no
 * waiting. A read with a capacity of 0 only waits for the deadline.
 */
struct link {
    void *context;
    uint32_t baud; /* The rate is 0 if unknown. */
    enum link_status (*read)(void *context, uint8_t *bytes, size_t capacity,
                             size_t *moved, micros deadline);
    enum link_status (*write)(void *context, const uint8_t *bytes,
                              size_t length, size_t *moved, micros deadline);
    micros (*now)(void *context);
    /*
     * Waits until the line can be read or written. It is NULL if a write never
     * has to wait.
     */
    enum link_status (*await)(void *context, micros deadline);
    /*
     * Drops the output that is still queued. It is NULL if the line cannot do
     * that.
     */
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

/*
 * Returns the smaller of two counts, at least one of which must fit a size_t.
 */
static inline size_t least(uint64_t a, uint64_t b)
{
    return (size_t)(a < b ? a : b);
}

/*
 * Returns the time that the bytes take on the wire at ten bits each, or 0 if
 * the rate is unknown.
 */
static inline micros wire_time(uint32_t baud, size_t bytes)
{
    return baud == 0 ? 0 : (micros)bytes * 10 * SECOND / baud;
}

#endif
