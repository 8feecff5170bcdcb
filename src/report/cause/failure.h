/* Says why a transfer failed. */
#ifndef REPORT_CAUSE_FAILURE_H
#define REPORT_CAUSE_FAILURE_H

#include "core/event.h"
#include "core/result.h"
#include "problem.h"
#include "report/counts.h"
#include "report/options.h"

struct failure {
    enum result result;
    const struct report_options *options;
    const struct counts *counts;
    struct text matched; /* by an expect */
    uint32_t baud;
};

/* Leaves `problem` as it is if a file or the line has already described it. */
void failure_describe(const struct failure *failure, struct problem *problem);

#endif
