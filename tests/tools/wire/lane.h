/*
 * A lane is one direction of wire's paced line, with its own damage, noise and
 * queue.
 */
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
    DAMAGE_XON,     /* XON and XOFF are dropped. */
    DAMAGE_TELNET,  /* 0xff is doubled, and a NUL follows each CR. */
    DAMAGE_NEWLINE, /* A CR is inserted before each LF. */
    DAMAGE_7BIT,    /* Bit 7 is cleared. */
    DAMAGE_ECHO,    /* Each end also receives its own bytes. */
    DAMAGE_OVERRUN, /* Only the first 16 bytes of each burst survive. */
    DAMAGE_DEAF,    /* The second end loses input just after it writes. */
    DAMAGE_BAUD     /* The reader runs at twice the writer's rate. */
};

struct lane_model {
    uint32_t baud;
    micros latency;
    /*
     * At most this many bytes may wait for the wire. Zero selects a default
     * limit.
     */
    size_t queue;
    uint32_t noise; /* One byte in this many is damaged. Zero means none. */
    uint64_t seed;
    enum damage damage;
};

struct lane {
    const struct lane_model *model;
    int index;
    uint64_t random;
    /* The wire finishes carrying the last accepted byte at this time. */
    int64_t wire_free_ns;
    micros last_write_at;
    size_t head, tail;
    micros due[LANE_SIZE];
    uint8_t bytes[LANE_SIZE];
};

enum damage lane_damage(const char *name);
void lane_init(struct lane *lane, const struct lane_model *model, int index);
bool lane_empty(const struct lane *lane);
/* Returns how many bytes the lane can accept now. */
size_t lane_room(const struct lane *lane);
/* Accepts up to LANE_CHUNK bytes. `back` is the lane in the other direction. */
void lane_accept(struct lane *lane, struct lane *back, const uint8_t *bytes,
                 size_t length);
/* Writes the bytes that are due to `fd`, and returns when to call again. */
micros lane_deliver(struct lane *lane, int fd);

#endif
