/*
 * Implements one direction of wire's line. It damages the bytes that it is
 * given, and holds each one back until it would have crossed a real line.
 */
#include "wire/lane.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "line/wait.h"

/*
 * Bytes are delivered in batches at this interval, except that the last byte in
 * the queue is delivered as soon as it is due.
 */
#define TICK MILLISECOND
#define DEAF_TIME (100 * MILLISECOND)

enum {
    FIFO_SIZE = 16,
    NANOS = 1000
};

enum damage lane_damage(const char *name)
{
    static const char *const names[] = {"none",    "xon",  "telnet",
                                        "newline", "7bit", "echo",
                                        "overrun", "deaf", "baud"};

    for (size_t i = 0; i < COUNT(names); i++)
        if (strcmp(name, names[i]) == 0)
            return (enum damage)i;
    die("wire: what is '%s'?", name);
}

void lane_init(struct lane *lane, const struct lane_model *model, int index)
{
    lane->model = model;
    lane->index = index;
    lane->random = model->seed * 2 + (unsigned)index;
}

bool lane_empty(const struct lane *lane)
{
    return lane->head == lane->tail;
}

size_t lane_room(const struct lane *lane)
{
    const struct lane_model *model = lane->model;
    const size_t waiting =
        (size_t)(later(lane->wire_free_ns / NANOS - clock_now(), 0) *
                 model->baud / (10 * SECOND));

    if (model->queue == 0 || model->baud == 0)
        return lane->tail - lane->head < LANE_SIZE / 8 ? LANE_CHUNK : 0;
    return (size_t)earlier(later((micros)model->queue - (micros)waiting, 0),
                           LANE_CHUNK);
}

static void push(struct lane *lane, uint8_t byte, micros due)
{
    if (lane->tail - lane->head == LANE_SIZE)
        return;
    lane->due[lane->tail % LANE_SIZE] = due;
    lane->bytes[lane->tail++ % LANE_SIZE] = byte;
}

/*
 * Puts what the line makes of `byte` in `out`, and returns how many bytes that
 * is.
 */
static unsigned damage(struct lane *lane, uint8_t byte, uint8_t out[2])
{
    const struct lane_model *model = lane->model;
    uint8_t value = 0;

    if (model->noise != 0 && random_below(&lane->random, model->noise) == 0) {
        const enum hit hit = random_hit(&lane->random, &value);

        return apply_hit(hit, value, byte, out);
    }
    out[0] = out[1] = byte;
    switch (model->damage) {
    case DAMAGE_XON:
        return byte == 0x11 || byte == 0x13 ? 0 : 1;
    case DAMAGE_TELNET:
        out[1] = byte == 0xff ? 0xff : 0;
        return byte == 0xff || byte == '\r' ? 2 : 1;
    case DAMAGE_NEWLINE:
        return byte == '\n' ? apply_hit(HIT_INSERT, '\r', byte, out) : 1;
    case DAMAGE_7BIT:
        out[0] &= 0x7f;
        return 1;
    case DAMAGE_BAUD:
        /* Each bit lasts twice as long, so each byte arrives as two. */
        out[0] = (uint8_t)(0x80 | (byte & 1) * 6 | (byte & 2) * 12);
        out[1] = (uint8_t)(0xe0 | (byte >> 5 & 1) * 6);
        return 2;
    default:
        return 1;
    }
}

void lane_accept(struct lane *lane, struct lane *back, const uint8_t *bytes,
                 size_t length)
{
    const struct lane_model *model = lane->model;
    const int64_t byte_nanos =
        model->baud == 0 ? 0 : 10 * SECOND * NANOS / model->baud;
    const micros now = clock_now();

    lane->last_write_at = now;
    if (model->damage == DAMAGE_DEAF && lane->index == 0 &&
        now - back->last_write_at < DEAF_TIME)
        return;
    if (model->damage == DAMAGE_OVERRUN && length > FIFO_SIZE)
        length = FIFO_SIZE;
    lane->wire_free_ns = later(lane->wire_free_ns, now * NANOS);
    for (size_t i = 0; i < length; i++) {
        uint8_t out[2];
        const unsigned count = damage(lane, bytes[i], out);

        lane->wire_free_ns += byte_nanos;
        for (unsigned n = 0; n < count; n++)
            push(lane, out[n], lane->wire_free_ns / NANOS + model->latency);
        if (model->damage == DAMAGE_ECHO)
            push(back, bytes[i], lane->wire_free_ns / NANOS);
    }
}

micros lane_deliver(struct lane *lane, int fd)
{
    const micros now = clock_now();
    const size_t start = lane->head % LANE_SIZE;
    size_t count = 0;

    while (lane->head + count < lane->tail && start + count < LANE_SIZE &&
           lane->due[start + count] <= now)
        count++;
    if (count > 0) {
        const ssize_t written = write(fd, lane->bytes + start, count);

        if (written < 0 && (errno == EAGAIN || errno == EINTR))
            return now + TICK;
        lane->head += written < 0 ? count : (size_t)written;
    }
    if (lane_empty(lane))
        return FOREVER;
    return later(lane->due[lane->head % LANE_SIZE],
                 earlier(now + TICK, lane->due[(lane->tail - 1) % LANE_SIZE]));
}
