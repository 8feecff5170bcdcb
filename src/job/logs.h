/*
 * Manages the two logs that a job may write: the trace of --trace, and the
 * events of --json.
 */
#ifndef JOB_LOGS_H
#define JOB_LOGS_H

#include "job/json_file.h"
#include "job/report.h"
#include "line/line.h"
#include "report/trace.h"

/* This struct must be zeroed before its first use. */
struct logs {
    FILE *trace_file;
    struct trace trace;
    bool has_json;
    struct json json;
    struct json_file json_file;
};

/*
 * Opens and starts the JSON log, if the plan asks for it. The job does this
 * first, so that every later failure is logged. `plan_is_partial` means that
 * the script could not be loaded completely.
 */
bool logs_open_json(struct logs *logs, const struct plan *plan,
                    bool plan_is_partial, struct report *report);
/*
 * Opens the trace file, if the plan asks for it. `part` is the path of the part
 * file being received into, which the trace must not overwrite.
 */
bool logs_open_trace(struct logs *logs, const struct plan *plan,
                     const char *part, struct problem *problem);
/*
 * Starts the trace once the line is open. Fails if the file of either log turns
 * out to be the line itself.
 */
bool logs_start_trace(struct logs *logs, const struct line *line,
                      struct problem *problem);
/*
 * Writes the last JSON event and closes the file, as json_file_finish() does
 * with `timeout`. `part` is the part file that a failure has left, or NULL.
 * Returns false if any of the JSON has been lost.
 */
bool logs_end_json(struct logs *logs, enum result result, const char *part,
                   micros timeout);

#endif
