/* The two logs that a job may keep: its trace, and its JSON. */
#ifndef JOB_LOGS_H
#define JOB_LOGS_H

#include "job/json_file.h"
#include "job/report.h"
#include "line/line.h"
#include "report/trace.h"

/* Zero it first. */
struct logs {
    FILE *trace_file;
    struct trace trace;
    bool has_json;
    struct json json;
    struct json_file json_file;
};

/*
 * Starts the JSON, if the plan asks for it. That comes before anything else can
 * fail. `plan_is_partial` says that the script could not be read whole.
 */
bool logs_open_json(struct logs *logs, const struct plan *plan,
                    bool plan_is_partial, struct report *report);
/* Opens the file of the trace. `part` is the file that is being received into.
 */
bool logs_open_trace(struct logs *logs, const struct plan *plan,
                     const char *part, struct problem *problem);
/* Starts the trace once the line is open, unless a log turns out to be that
 * line. */
bool logs_start_on(struct logs *logs, const struct line *line,
                   struct problem *problem);
/*
 * Writes the last event, and closes the file. Returns false if any of the JSON
 * has been lost.
 */
bool logs_end_json(struct logs *logs, enum result result, const char *part,
                   micros patience);

#endif
