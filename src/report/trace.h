/* --trace: both directions, timestamped and decoded. */
#ifndef REPORT_TRACE_H
#define REPORT_TRACE_H

#include <stdio.h>

#include "core/event.h"

/* Every trace begins with this line. */
#define TRACE_HEADING "   seconds -> sent, <- heard\n"

struct trace {
    FILE *file; /* NULL if there is no trace */
    micros origin;
    const char *open_arrow; /* of an unfinished line of loose bytes, or NULL */
    micros last_at;
    size_t column;
    bool in_quotes;
};

void trace_start(struct trace *trace, FILE *file, micros now);
void trace_note(struct trace *trace, const struct event *event);
/* The step on this line of the script begins. */
void trace_step(struct trace *trace, micros now, size_t line,
                const char *words);
/* Closes the file. Returns false if any of the trace was lost. */
bool trace_finish(struct trace *trace, micros now, int status);

#endif
