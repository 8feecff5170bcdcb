/*
 * Chooses the ZMODEM sender's window and the size of its subpackets.
 *
 * The window is the amount of data that may be in flight: sent, but not yet
 * acknowledged. ZMODEM lets a sender stream a whole file without waiting. But a
 * receiver that meets an error discards everything after it, so all the data
 * then in flight has to be retransmitted. A window that is too large makes
 * errors expensive, and one that is too small leaves the line idle. The sender
 * therefore asks for ZACKs as it goes, and times them to learn how many bytes
 * the line carries in one round trip. This works whatever baud rate the line
 * claims to have.
 *
 * For example, a line at 115200 baud carries 11,520 bytes a second. A subpacket
 * of 1,024 bytes takes 89 ms to send, so if a network adds 100 ms, its ZACK
 * comes back 189 ms after it began. The line carries 2,176 bytes in that time.
 * On a clean line the window is twice that, or 4,352 bytes, which keeps the
 * line busy and lets the estimate grow if the line can carry more. An error
 * then wastes about 0.4 s, whereas a buffer of 64 KiB that had been allowed to
 * fill would waste 5.7 s. Once damage has been seen, the window shrinks to
 * little more than one round trip: 2,176 bytes, plus an eighth of that, plus a
 * quarter of a subpacket, or 2,704 bytes.
 *
 * The subpacket size adapts too. It is halved when errors come close together,
 * down to PACKET_MIN, and doubled after a long run without errors.
 */
#ifndef ZMODEM_SEND_WINDOW_H
#define ZMODEM_SEND_WINDOW_H

#include <stdbool.h>

#include "core/link.h"

enum {
    PACKET_MIN = 64
};

struct window {
    /* These limit a subpacket and the window; window_max is 0 for no limit. */
    size_t packet_max, window_max;
    size_t packet_size;
    /* Damage has been seen, and no long clean run has followed at full size. */
    bool lossy;
    /* This many bytes have been sent since the last error or size change. */
    uint64_t clean_bytes;

    /*
     * A round trip lasts from a request for a ZACK until that ZACK arrives. The
     * shortest is 0 until a ZACK has been timed.
     */
    micros shortest_round_trip, last_round_trip;
    /* The last round trip covered this many bytes, including their framing. */
    uint64_t last_round_trip_bytes;
    /* The line carries about this many bytes during the shortest round trip. */
    uint64_t bytes_per_round_trip;

    /* Only one request for a ZACK is timed at once. It was sent at timed_at. */
    bool is_timing;
    micros timed_at;
    /* The timing ends when a ZACK reaches this position. */
    uint64_t timed_position;
    /* This position had been acknowledged when the request was sent. */
    uint64_t timed_from;
};

void window_init(struct window *window, size_t packet_max, size_t window_max);
/*
 * Starts a file. `round_trip` is the time that the reply to ZFILE took, which
 * serves as the estimate until a ZACK has been timed.
 */
void window_begin_file(struct window *window, uint32_t baud, micros round_trip);
/* Returns the window: more may be sent while fewer bytes are in flight. */
uint64_t window_size(const struct window *window);
/* Returns how many bytes to send between two requests for a ZACK. */
uint64_t window_ack_interval(const struct window *window);
/* Returns whether the line is so fast that system calls limit the speed. */
bool window_is_fast(const struct window *window);
/* Counts data that has been sent, and may double the subpacket size. */
void window_note_sent(struct window *window, size_t length);
/* Starts to time a request for a ZACK, unless one is being timed already. */
void window_note_request(struct window *window, micros now, uint64_t position,
                         uint64_t acked);
/* Updates the estimate of the line if this ZACK is the one being timed. */
void window_note_ack(struct window *window, micros now, uint64_t acked);
/* Marks the line as lossy, after damage in either direction. */
void window_note_damage(struct window *window);
/* Records damage that costs a retransmission, and may shrink the subpackets. */
void window_note_error(struct window *window);

#endif
