/* Opens the file for --trace, unless writing it would do harm. */
#ifndef JOB_TRACE_FILE_H
#define JOB_TRACE_FILE_H

#include <stdio.h>

#include "job/plan.h"
#include "problem.h"

/* `part` is the file being received into, or empty. Returns NULL on failure. */
FILE *trace_file_open(const struct plan *plan, const char *part,
                      struct problem *problem);

#endif
