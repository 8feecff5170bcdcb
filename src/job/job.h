/* Opens the line, runs a plan's steps, and gives the status. */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "core/result.h"
#include "plan.h"
#include "report/console.h"

struct outcome {
    enum status status;
    enum result result;    /* RESULT_OK if no step ran */
    bool files_unreadable; /* and left out */
    bool in_zmodem;        /* at the end */
};

struct outcome job_run(struct plan *plan, struct console *console);

#endif
