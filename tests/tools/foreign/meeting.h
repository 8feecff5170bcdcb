/* One transfer between our end and a device, and the verdict on it. */
#ifndef TESTS_MEETING_H
#define TESTS_MEETING_H

#include "foreign/device.h"
#include "report/trace.h"
#include "sim/party.h"
#include "sim/simline.h"
#include "sim/tally.h"

enum {
    OURS,
    THEIRS
};

enum verdict {
    DELIVERED,
    UNCONFIRMED, /* whole, with status 6 */
    FAILED,      /* and the file is not whole */
    FAILED_WHOLE,
    /* A wrong file, with status 0 or 6. */
    CHECK_PASSED,
    WARNED,
    BLIND_SPOT,
    /* These break a rule. */
    WRONG,
    NOT_RECOVERED,
    RUNAWAY,
    VERDICT_COUNT
};

extern const char *const verdict_names[VERDICT_COUNT];

struct meeting {
    struct profile profile;
    bool sending;
    bool may_be_doubted; /* Status 6 will do where a run must deliver. */
    struct model model;
    struct party party;
    struct device device;
    struct sim_end ends[2];
    struct sim_result result;
    struct trace trace;
    bool warned;
};

void meeting_init(struct meeting *meeting, const struct profile *profile);
enum verdict meeting_run(struct meeting *meeting, bool must_deliver);
/* Grades the last run. */
enum grade meeting_grade(const struct meeting *meeting);
/* Runs it again, and prints what our end saw. */
void meeting_explain(struct meeting *meeting);

#endif
