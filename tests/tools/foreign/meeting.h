/*
 * A meeting is one transfer between our program and a simulated device. Each
 * run of a meeting gets a verdict.
 */
#ifndef TESTS_MEETING_H
#define TESTS_MEETING_H

#include "foreign/device.h"
#include "report/trace.h"
#include "sim/party.h"
#include "sim/simline.h"
#include "sim/tally.h"

/* These are the indexes of our program and the device in meeting.ends. */
enum {
    OURS,
    THEIRS
};

enum verdict {
    DELIVERED,
    UNCONFIRMED,  /* The file is whole, but the status is an unexpected 6. */
    FAILED,       /* The status is a failure, and the file is not whole. */
    FAILED_WHOLE, /* The status is a failure, but the file is whole. */

    /* These excuse a wrong file with status 0 or 6. */
    CHECK_PASSED, /* The damage passed the block's own check. */
    WARNED,       /* The fault was at a blind spot, and we gave a warning. */
    BLIND_SPOT,   /* The fault was at a blind spot that needs no warning. */

    /* These break a rule. */
    WRONG,         /* The file is wrong, with status 0 or 6 and no excuse. */
    NOT_RECOVERED, /* A transfer that had to succeed did not. */
    RUNAWAY,       /* The run did not end. */
    VERDICT_COUNT
};

extern const char *const verdict_names[VERDICT_COUNT];

struct meeting {
    struct profile profile;
    bool sending; /* Our program is the sender. */
    /* A run that must deliver the file may end with status 6. */
    bool allows_unconfirmed;
    struct model model;
    struct party party;
    struct device device;
    struct sim_end ends[2];
    struct sim_result result;
    struct trace trace;
    bool warned; /* Our sender warned about suspicious ACKs. */
};

void meeting_init(struct meeting *meeting, const struct profile *profile);
enum verdict meeting_run(struct meeting *meeting, bool must_deliver);
/* Grades the last run. */
enum grade meeting_grade(const struct meeting *meeting);
/* Repeats the last run, and prints our end's trace and the fault. */
void meeting_explain(struct meeting *meeting);

#endif
