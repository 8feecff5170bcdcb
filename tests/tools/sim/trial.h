/* One transfer between the real sender and receiver, and the verdict on it. */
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
    VERDICT_DELIVERED,    /* whole, and both ends exit 0 */
    VERDICT_UNCONFIRMED,  /* the same, but for the sender's 6 */
    VERDICT_FAILED,       /* and no end that exits 0 is wrong to */
    VERDICT_IN_PART,      /* sender 0; every byte arrived, but not the end */
    VERDICT_CHECK_PASSED, /* damage that passed the block's own check */
    VERDICT_FORGED,       /* three or more faults, forging ACKs */
    VERDICT_WRONG,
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

    /* To tell damage that passes the check from a fault of ours. */
    uint64_t sent[TRIAL_BLOCKS_MAX];
    size_t sent_count;
    bool check_fooled;
};

void trial_init(struct trial *trial, const char *send, const char *receive,
                const struct files *files);
enum verdict trial_run(struct trial *trial);
/* Grades the last run by whichever end did worse. */
enum grade trial_grade(const struct trial *trial);
/* Runs it again, and prints what each end saw. */
void trial_explain(struct trial *trial);

#endif
