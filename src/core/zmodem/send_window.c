/*
 * Measures the line, and computes the ZMODEM sender's window and subpacket
 * size. send_window.h explains the idea.
 */
#include "core/zmodem/send_window.h"

/*
 * On a clean line the round trip is taken to be at least this long, so that a
 * late ZACK does not leave the line idle.
 */
#define ROUND_TRIP_MIN (20 * MILLISECOND)

/*
 * A slower reply to ZFILE probably includes a file dialog or disk access, so it
 * is not used to size the window.
 */
#define OFFER_ROUND_TRIP_MAX (200 * MILLISECOND)
/* This limit on a round trip keeps a multiplication from overflowing. */
#define SPAN_MAX (60 * SECOND)
#define LAG_MIN (200 * MILLISECOND)

enum {
    ACKS_PER_WINDOW = 8,
    /* A frame and its reply add at least this many bytes to the data. */
    FRAMING_BYTES = 48,
    /*
     * The subpacket size shrinks if an error comes within PACKETS_TO_SHRINK
     * subpackets of the last, and grows after PACKETS_TO_GROW clean ones. These
     * numbers weigh an error, which costs two subpackets, against the seven
     * bytes that frame each subpacket.
     */
    PACKETS_TO_SHRINK = 48,
    PACKETS_TO_GROW = 128,
    GROWTH_MAX = 4,
    FAST_BYTES_PER_SECOND = 1 << 22,
    ESTIMATE_MAX = 1 << 24
};

void window_init(struct window *window, size_t packet_max, size_t window_max)
{
    /*
     * The window must hold two subpackets, so that one can be sent while the
     * other is being acknowledged.
     */
    while (window_max > 0 && 2 * packet_max > window_max && packet_max > 1)
        packet_max /= 2;
    *window = (struct window){.packet_max = packet_max,
                              .window_max = window_max,
                              .packet_size = packet_max,
                              .bytes_per_round_trip = packet_max};
}

void window_begin_file(struct window *window, uint32_t baud, micros round_trip)
{
    window->is_timing = false;
    if (window->shortest_round_trip > 0)
        return;
    window->last_round_trip = round_trip;
    window->last_round_trip_bytes = FRAMING_BYTES;
    if (round_trip < OFFER_ROUND_TRIP_MAX)
        window->bytes_per_round_trip =
            window->packet_size + (uint64_t)(round_trip * baud / (10 * SECOND));
}

/*
 * On a lossy line, the margin above the estimate covers only the wait for the
 * next request for a ZACK, and for the subpacket that carries the request.
 */
uint64_t window_size(const struct window *window)
{
    const uint64_t estimate = window->bytes_per_round_trip;
    const uint64_t size =
        window->lossy
            ? estimate + estimate / ACKS_PER_WINDOW + window->packet_size / 4
            : 2 * estimate;

    /*
     * The subpacket that fills the window may reach beyond it, so room is left
     * for that subpacket below window_max.
     */
    return window->window_max > 0 &&
                   window->window_max < size + window->packet_size
               ? window->window_max - window->packet_size + 1
               : size;
}

/*
 * ZACKs that come late are queueing on the way back, and a ZRPOS would have to
 * wait behind them. In that case only one is requested for each window.
 */
uint64_t window_ack_interval(const struct window *window)
{
    const bool lagging =
        window->last_round_trip > 2 * window->shortest_round_trip + LAG_MIN;

    return window_size(window) / (lagging ? 1 : ACKS_PER_WINDOW);
}

bool window_is_fast(const struct window *window)
{
    return !window->lossy && window->shortest_round_trip > 0 &&
           (micros)window->bytes_per_round_trip * SECOND /
                   window->shortest_round_trip >=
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
    const micros round_trip = later(now - window->timed_at, 1);

    window->is_timing = false;
    window->last_round_trip = round_trip;
    window->last_round_trip_bytes = acked - window->timed_from + FRAMING_BYTES;
    window->shortest_round_trip =
        window->shortest_round_trip == 0
            ? round_trip
            : earlier(window->shortest_round_trip, round_trip);
    const micros span = earlier(
        window->lossy ? window->shortest_round_trip
                      : later(window->shortest_round_trip, ROUND_TRIP_MIN),
        GROWTH_MAX * round_trip);
    const micros estimate = (micros)(acked - window->timed_from) *
                            earlier(span, SPAN_MAX) / round_trip;
    /* One slow ZACK takes at most an eighth off the estimate. */
    const micros lowest = later((micros)window->bytes_per_round_trip * 7 / 8,
                                (micros)window->packet_size);

    window->bytes_per_round_trip =
        (uint64_t)earlier(later(estimate, lowest), ESTIMATE_MAX);
}

void window_note_damage(struct window *window)
{
    window->lossy = true;
}

void window_note_error(struct window *window)
{
    const size_t before = window->packet_size;

    /*
     * The size is halved after a short clean run, and twice after a very short
     * one.
     */
    for (int i = 0; i < 2; i++)
        if (window->clean_bytes < (uint64_t)PACKETS_TO_SHRINK *
                                      window->packet_size / (i == 0 ? 1 : 4) &&
            window->packet_size / 2 >= PACKET_MIN)
            window->packet_size /= 2;
    /* The estimate includes one subpacket, so it shrinks by the same amount. */
    if (window->bytes_per_round_trip >= before)
        window->bytes_per_round_trip -= before - window->packet_size;
    window->clean_bytes = 0;
    window->is_timing = false;
}
