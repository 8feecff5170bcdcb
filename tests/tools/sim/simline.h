/*
 * A serial line in virtual time. Its two ends run as coroutines, each with its
 * own clock, and an end yields only when it needs to know what the other will
 * do. The same model always gives the same run.
 */
#ifndef TESTS_SIMLINE_H
#define TESTS_SIMLINE_H

#include "core/link.h"
#include "sim/fault.h"

#define SIM_EPOCH SECOND

enum {
    SIM_FAULTS_MAX = 4,
    SIM_MARKS_MAX = 512
};

struct model {
    uint32_t baud;
    bool baud_hidden;      /* as over a pipe or TCP */
    uint32_t nominal_baud; /* claimed in place of the true one, as by USB */
    micros latency;        /* each way */
    micros burst;          /* bytes are handed over on this beat, as over USB */
    bool echo;             /* each end hears itself too */
    bool end_1_drops_echo; /* It turns its receiver off while it sends. */
    bool is_socket; /* End 0 never waits to write, and can close its output. */
    uint64_t seed;
    uint32_t noise;   /* one byte in this many is hit; 0 for none */
    uint32_t forgery; /* one hit in this many makes a control byte instead */
    uint32_t stalls;  /* one byte in this many holds up the line */
    uint32_t reply_stalls; /* if not 0, the same for end 1 */
    micros stall_max;
    micros hangup; /* since the start; 0 for never */
    micros limit;  /* a run that lasts longer is a runaway */
    size_t fault_count;
    struct fault faults[SIM_FAULTS_MAX];
};

struct sim_end {
    /* Returns whether the line closes as it leaves. */
    bool (*run)(void *context, const struct link *link);
    void *context;
    micros delay; /* before it starts */

    /* Results. */
    micros finished; /* since the start */
    uint64_t written;
    size_t unread;
};

struct sim_result {
    bool runaway;
    unsigned hits;
    uint8_t last_byte_hit;
    unsigned forged_acks; /* on their way from end 1 to end 0 */
    /* The head, check and reply bytes, in the order written. */
    size_t mark_count;
    struct spot marks[SIM_MARKS_MAX];
};

void sim_run(const struct model *model, struct sim_end ends[2],
             struct sim_result *result);

#endif
