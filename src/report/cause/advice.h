/* What went wrong, its likely cause, and what to try. */
#ifndef REPORT_CAUSE_ADVICE_H
#define REPORT_CAUSE_ADVICE_H

#include "core/event.h"
#include "core/result.h"
#include "problem.h"
#include "report/cause/clues.h"
#include "report/counts.h"
#include "report/options.h"

/* Both give NULL if the clues point at nothing. */
const char *advice_give(const struct clues *clues, enum result result,
                        const struct report_options *options);
/* For a step that goes on waiting. `told` has a bit for each piece of news. */
const char *advice_news(const struct clues *clues,
                        const struct report_options *options, unsigned *told);

/* In failure.c. */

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
