/* All that a job is to do, as the command line describes it. */
#ifndef JOB_PLAN_H
#define JOB_PLAN_H

#include "job/step.h"
#include "line/options.h"
#include "report/options.h"

struct plan {
    struct line_options line;
    struct report_options report;
    const char *trace;  /* a path, or NULL */
    const char *script; /* that the steps came from, or NULL */
    micros startup_delay;
    struct step *steps;
    size_t step_count;
};

#endif
