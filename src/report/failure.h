/* Says why a transfer failed. */
#ifndef REPORT_FAILURE_H
#define REPORT_FAILURE_H

#include "core/event.h"
#include "core/result.h"
#include "problem.h"
#include "report/options.h"
#include "report/tally.h"

struct failure {
    enum result result;
    const struct report_options *options;
    const struct tally *tally;
    struct text matched; /* by an expect */
    uint32_t baud;
};

/* Leaves `problem` as it is if a file or the line has already described it. */
void report_failure(const struct failure *failure, struct problem *problem);

#endif
