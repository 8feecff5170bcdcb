/* Opens the line, runs a plan's steps, and gives the status. */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "core/result.h"
#include "plan.h"
#include "report/console.h"

struct outcome {
    enum status status;
    enum result result;
    bool files_unreadable; /* and left out */
    bool in_zmodem;        /* at the end */
};

/*
 * `refusal` is NULL, or says why the plan's script could not be read. No step
 * then runs, but the problem is reported as any other would be.
 */
struct outcome job_run(struct plan *plan, struct console *console,
                       const struct problem *refusal);

#endif
