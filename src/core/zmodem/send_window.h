/*
 * How much data the sender keeps in flight, and in what pieces. All that is in
 * flight when an error strikes goes twice, so it is no more than fills the
 * line. The receiver's ZACKs measure that, whatever rate the line claims.
 */
#ifndef ZMODEM_SEND_WINDOW_H
#define ZMODEM_SEND_WINDOW_H

#include <stdbool.h>

#include "core/link.h"

enum {
    PACKET_MIN = 64
};

struct window {
    size_t packet_max, window_max; /* the second may be 0 */
    size_t packet_size;
    bool lossy;
    uint64_t clean_bytes; /* since the last error, or the last change of size */

    micros least_trip, last_trip; /* to a ZACK; the first is 0 until one came */
    uint64_t last_trip_bytes;     /* that the last one covered */
    uint64_t bytes_per_round_trip; /* bytes, in the least of those */

    /* One request for a ZACK is timed at a time. */
    bool is_timing;
    micros timed_at;
    uint64_t timed_position; /* that it asks about */
    uint64_t timed_from;     /* what had been acknowledged by then */
};

void window_init(struct window *window, size_t packet_max, size_t window_max);
/* Until a ZACK has come, the answer to ZFILE is the measure of the line. */
void window_begin_file(struct window *window, uint32_t baud, micros trip);
/* More may be sent while fewer bytes than this await their ZACK. */
uint64_t window_size(const struct window *window);
/* The bytes between two requests for a ZACK. */
uint64_t window_ack_interval(const struct window *window);
/* Whether the line is so fast that system calls set the pace. */
bool window_is_fast(const struct window *window);
void window_note_sent(struct window *window, size_t length);
void window_note_request(struct window *window, micros now, uint64_t position,
                         uint64_t acked);
void window_note_ack(struct window *window, micros now, uint64_t acked);
/* Damage in either direction. An error is damage that costs a resend. */
void window_note_damage(struct window *window);
void window_note_error(struct window *window);

#endif
