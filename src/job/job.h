/* Opens the line, runs a plan's steps, and turns their results into a status.
 */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "job/plan.h"
#include "job/status.h"
#include "report/console.h"

/* Sets *files_skipped if a step left out files that it could not read. */
enum status job_run(struct plan *plan, struct console *console,
                    bool *files_skipped);

#endif
