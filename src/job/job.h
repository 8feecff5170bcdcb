/*
 * A job carries out a plan: it opens the line, runs the steps in order, and
 * reports how they ended.
 */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "core/result.h"
#include "plan.h"
#include "report/console.h"

struct outcome {
    enum status status;
    enum result result;
    /* Some files could not be read, and were left out of the transfer. */
    bool files_unreadable;
    /* The last step to run used ZMODEM, and did not fall back from it. */
    bool in_zmodem;
};

/*
 * Runs the plan, and prints its progress and any failure on `console`.
 *
 * `script_problem` is NULL unless the plan's script could not be loaded. In
 * that case no step runs, and the problem is reported like any other failure.
 */
struct outcome job_run(struct plan *plan, struct console *console,
                       const struct problem *script_problem);

#endif
