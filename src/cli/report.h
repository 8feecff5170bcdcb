/* Says why a transfer failed. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "cli/options.h"
#include "cli/tally.h"

struct failure {
    enum outcome outcome;
    const struct options *options;
    const struct tally *tally;
    uint32_t baud;
};

/* Leaves `problem` as it is if a file or the line has already described it. */
void report_failure(const struct failure *failure, struct problem *problem);

#endif
