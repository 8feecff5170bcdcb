/* One direction of the paced line: its damage, its noise and its queue. */
#ifndef TESTS_LANE_H
#define TESTS_LANE_H

#include "common/common.h"
#include "core/link.h"

enum {
    LANE_CHUNK = 4096,
    LANE_SIZE = 1 << 16
};

enum damage {
    DAMAGE_NONE,
    DAMAGE_XON,
    DAMAGE_TELNET,
    DAMAGE_NEWLINE,
    DAMAGE_7BIT,
    DAMAGE_ECHO,
    DAMAGE_OVERRUN, /* of bytes written together, a FIFO's worth survive */
    DAMAGE_DEAF,    /* the second end hears nothing just after it speaks */
    DAMAGE_BAUD
};

struct lane_model {
    uint32_t baud;
    micros latency;
    size_t queue; /* bytes that may wait for the wire, or 0 */
    uint32_t noise;
    uint64_t seed;
    enum damage damage;
};

struct lane {
    const struct lane_model *model;
    int index;
    uint64_t random;
    int64_t wire_free; /* in nanoseconds */
    micros spoke_at;
    size_t head, tail;
    micros due[LANE_SIZE];
    uint8_t bytes[LANE_SIZE];
};

enum damage lane_damage(const char *name);
void lane_init(struct lane *lane, const struct lane_model *model, int index);
bool lane_empty(const struct lane *lane);
/* How many bytes it takes now. */
size_t lane_room(const struct lane *lane);
/* Takes up to LANE_CHUNK bytes. `back` is the other direction. */
void lane_accept(struct lane *lane, struct lane *back, const uint8_t *bytes,
                 size_t length);
/* Writes what is due, and returns when to call again. */
micros lane_deliver(struct lane *lane, int fd);

#endif
