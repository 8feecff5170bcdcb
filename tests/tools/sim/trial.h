/*
 * A trial is one transfer between our own sender and receiver. Each run of a
 * trial gets a verdict.
 */
#ifndef TESTS_TRIAL_H
#define TESTS_TRIAL_H

#include "report/trace.h"
#include "sim/party.h"
#include "sim/simline.h"
#include "sim/tally.h"

enum {
    SENDER,
    RECEIVER,
    TRIAL_BLOCKS_MAX = 256
};

enum verdict {
    /* The files are whole, and both ends exit 0. */
    VERDICT_DELIVERED,
    /* The files are whole and the receiver exits 0, but the sender exits 6. */
    VERDICT_UNCONFIRMED,
    /* At least one end fails, and neither end wrongly exits 0. */
    VERDICT_FAILED,
    /*
     * The sender exits 0 and every byte arrived, but the receiver missed the
     * end of the transfer, so the data stays in its part file.
     */
    VERDICT_IN_PART,
    /* A file is wrong because damage passed the block's own check. */
    VERDICT_CHECK_PASSED,
    /*
     * The sender wrongly exits 0 after three or more faults, of which at least
     * one forged an ACK.
     */
    VERDICT_FORGED,
    /* An end wrongly exits 0, with none of the excuses above. */
    VERDICT_WRONG,
    /* The run did not end. */
    VERDICT_RUNAWAY,
    VERDICT_COUNT
};

extern const char *const verdict_names[VERDICT_COUNT];

struct trial {
    struct model model;
    struct party parties[2];
    struct sim_end ends[2];
    struct sim_result result;
    struct trace traces[2];

    /*
     * These are hashes of the blocks that were sent. If the receiver accepts a
     * block that is not among them, then damage has passed the check, and a
     * wrong file is not a bug of ours.
     */
    uint64_t sent[TRIAL_BLOCKS_MAX];
    size_t sent_count;
    bool check_fooled;
};

void trial_init(struct trial *trial, const char *send, const char *receive,
                const struct files *files);
enum verdict trial_run(struct trial *trial);
/* Grades the last run by whichever end did worse. */
enum grade trial_grade(const struct trial *trial);
/* Repeats the last run once for each end, and prints that end's trace. */
void trial_explain(struct trial *trial);

#endif
