/* Opens the line, runs a plan's steps, and gives the status. */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "core/result.h"
#include "job/plan.h"
#include "report/console.h"

struct outcome {
    enum status status;
    /* lrzsz's statuses need these too. */
    enum result result; /* RESULT_OK if no step ran */
    bool files_unreadable;
    bool zmodem;
};

struct outcome job_run(struct plan *plan, struct console *console);

#endif
