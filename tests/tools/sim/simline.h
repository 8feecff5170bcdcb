/*
 * Simulates a serial line in virtual time. Its two ends run as coroutines, each
 * with its own clock, and an end yields only when it needs to know what the
 * other will do. The same model always gives the same run.
 */
#ifndef TESTS_SIMLINE_H
#define TESTS_SIMLINE_H

#include "core/link.h"
#include "sim/fault.h"

/* The virtual clocks start at this time. */
#define SIM_EPOCH SECOND

enum {
    SIM_FAULTS_MAX = 4,
    SIM_MARKS_MAX = 512
};

/* Describes the line and its faults for one run. */
struct model {
    uint32_t baud;
    /* The ends do not know the rate, as on a pipe or a TCP connection. */
    bool baud_hidden;
    /* Unless it is 0, the line claims this rate instead, as a USB port does. */
    uint32_t nominal_baud;
    /* Each byte is delayed by this long, in both directions. */
    micros latency;
    /* Unless it is 0, bytes arrive in batches at this interval, as over USB. */
    micros burst;
    /* Each end also receives its own bytes. */
    bool echo;
    /* End 1 gets no echo, because it turns its receiver off while it sends. */
    bool end_1_drops_echo;
    /* End 0 never waits to write, and can close its output. */
    bool is_socket;
    uint64_t seed;
    /* One byte in this many is damaged. Zero means no noise. */
    uint32_t noise;
    /* One in this many of the damaged bytes becomes a control byte. */
    uint32_t forgery;
    /* One byte in this many stalls the line, for up to stall_max. */
    uint32_t stalls;
    /*
     * Unless it is 0, this replaces `stalls` for the bytes that end 1 writes.
     */
    uint32_t reply_stalls;
    micros stall_max;
    /* The line hangs up this long after the start. Zero means never. */
    micros hangup;
    /* A run that lasts longer than this is stopped as a runaway. */
    micros limit;
    /* These faults are applied in addition to the random noise. */
    size_t fault_count;
    struct fault faults[SIM_FAULTS_MAX];
};

struct sim_end {
    /* Runs this end, and returns whether the line closes when it exits. */
    bool (*run)(void *context, const struct link *link);
    void *context;
    micros delay; /* The end starts this much later than the run. */

    /* sim_run() fills in the remaining fields. */
    micros finished; /* The end exited this long after the run started. */
    uint64_t written;
    size_t unread;
};

struct sim_result {
    bool runaway;  /* The run exceeded its time limit, or an end was looping. */
    unsigned hits; /* This counts the faults that were applied. */
    uint8_t last_byte_hit;
    /* Damage produced this many ACKs on the way from end 1 to end 0. */
    unsigned forged_acks;
    /*
     * The marks are the head, check and reply bytes, in the order written. They
     * are found as the first three and last two bytes of each write.
     */
    size_t mark_count;
    struct spot marks[SIM_MARKS_MAX];
};

void sim_run(const struct model *model, struct sim_end ends[2],
             struct sim_result *result);

#endif
