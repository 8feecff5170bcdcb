#include "core/zmodem/send_window.h"

/* A clean line is kept busy for this long at least, to ride out a late ZACK. */
#define TRIP_MIN (20 * MILLISECOND)

/* A longer one is more likely a dialog's or a disk's than the line's. */
#define GUESS_TRIP_MAX (200 * MILLISECOND)
#define SPAN_MAX (60 * SECOND) /* so that no product overflows */
#define LAG_MIN (200 * MILLISECOND)

enum {
    ACKS_PER_WINDOW = 8,
    FRAMING_BYTES = 48, /* at the least, in a frame and its answer */
    /* An error costs two subpackets, and each costs seven bytes to frame. */
    PACKETS_TO_SHRINK = 48,
    PACKETS_TO_GROW = 128,
    GROWTH_MAX = 4,
    FAST_BYTES_PER_SECOND = 1 << 22,
    HOLDS_MAX = 1 << 24
};

void window_init(struct window *window, size_t packet_max, size_t window_max)
{
    /* With two in the window, one is sent while the other is answered. */
    while (window_max > 0 && 2 * packet_max > window_max && packet_max > 1)
        packet_max /= 2;
    *window = (struct window){.packet_max = packet_max,
                              .window_max = window_max,
                              .packet_size = packet_max,
                              .bytes_per_round_trip = packet_max};
}

void window_begin_file(struct window *window, uint32_t baud, micros trip)
{
    window->is_timing = false;
    if (window->least_trip > 0)
        return;
    window->last_trip = trip;
    window->last_trip_bytes = FRAMING_BYTES;
    if (trip < GUESS_TRIP_MAX)
        window->bytes_per_round_trip =
            window->packet_size + (uint64_t)(trip * baud / (10 * SECOND));
}

/*
 * Twice what the line holds tests if it holds more. On a lossy line, the margin
 * only covers the wait for the next request for a ZACK, and for its subpacket.
 */
uint64_t window_size(const struct window *window)
{
    const uint64_t holds = window->bytes_per_round_trip;
    const uint64_t size = window->lossy ? holds + holds / ACKS_PER_WINDOW +
                                              window->packet_size / 4
                                        : 2 * holds;

    /* The subpacket that fills the window may reach beyond it. */
    return window->window_max > 0 &&
                   window->window_max < size + window->packet_size
               ? window->window_max - window->packet_size + 1
               : size;
}

/* ZACKs that lag are queueing, and a ZRPOS would have to wait behind them. */
uint64_t window_ack_interval(const struct window *window)
{
    const bool lagging = window->last_trip > 2 * window->least_trip + LAG_MIN;

    return window_size(window) / (lagging ? 1 : ACKS_PER_WINDOW);
}

bool window_is_fast(const struct window *window)
{
    return !window->lossy && window->least_trip > 0 &&
           (micros)window->bytes_per_round_trip * SECOND / window->least_trip >=
               FAST_BYTES_PER_SECOND;
}

void window_note_sent(struct window *window, size_t length)
{
    window->clean_bytes += length;
    if (window->clean_bytes < (uint64_t)PACKETS_TO_GROW * window->packet_size)
        return;
    window->clean_bytes = 0;
    window->lossy &= window->packet_size < window->packet_max;
    window->packet_size = least(2 * window->packet_size, window->packet_max);
}

void window_note_request(struct window *window, micros now, uint64_t position,
                         uint64_t acked)
{
    if (window->is_timing)
        return;
    window->is_timing = true;
    window->timed_at = now;
    window->timed_position = position;
    window->timed_from = acked;
}

void window_note_ack(struct window *window, micros now, uint64_t acked)
{
    if (!window->is_timing || acked < window->timed_position)
        return;
    const micros trip = later(now - window->timed_at, 1);

    window->is_timing = false;
    window->last_trip = trip;
    window->last_trip_bytes = acked - window->timed_from + FRAMING_BYTES;
    window->least_trip =
        window->least_trip == 0 ? trip : earlier(window->least_trip, trip);
    const micros span =
        earlier(window->lossy ? window->least_trip
                              : later(window->least_trip, TRIP_MIN),
                GROWTH_MAX * trip);
    const micros holds =
        (micros)(acked - window->timed_from) * earlier(span, SPAN_MAX) / trip;
    /* One slow ZACK takes at most an eighth off the estimate. */
    const micros lowest = later((micros)window->bytes_per_round_trip * 7 / 8,
                                (micros)window->packet_size);

    window->bytes_per_round_trip =
        (uint64_t)earlier(later(holds, lowest), HOLDS_MAX);
}

void window_note_damage(struct window *window)
{
    window->lossy = true;
}

void window_note_error(struct window *window)
{
    const size_t before = window->packet_size;

    /* Halve the size after a short clean run; twice if very short. */
    for (int i = 0; i < 2; i++)
        if (window->clean_bytes < (uint64_t)PACKETS_TO_SHRINK *
                                      window->packet_size / (i == 0 ? 1 : 4) &&
            window->packet_size / 2 >= PACKET_MIN)
            window->packet_size /= 2;
    /* What the line holds includes the subpacket that is being received. */
    if (window->bytes_per_round_trip >= before)
        window->bytes_per_round_trip -= before - window->packet_size;
    window->clean_bytes = 0;
    window->is_timing = false;
}
