/*
 * Writes the file for --trace, which shows the traffic in both directions with
 * timestamps, and with packets decoded.
 */
#ifndef REPORT_TRACE_H
#define REPORT_TRACE_H

#include <stdio.h>

#include "core/event.h"

/* Every trace begins with this line. */
#define TRACE_HEADING "   seconds -> sent, <- heard\n"

struct trace {
    /* The file is NULL if no trace was requested. */
    FILE *file;
    /* Timestamps are counted from this moment. */
    micros origin;
    /*
     * While a line of the trace is unfinished, this points to its direction
     * arrow, so that more bytes outside packets can join it. Otherwise it is
     * NULL.
     */
    const char *open_arrow;
    /* Bytes outside packets were last traced at this time. */
    micros last_at;
    size_t column;
    bool in_quotes;
};

void trace_start(struct trace *trace, FILE *file, micros now);
void trace_note(struct trace *trace, const struct event *event);
/* Records that the step on the given line of the script is beginning. */
void trace_step(struct trace *trace, micros now, size_t line,
                const char *words);
/* Closes the file. Returns false if any of the trace was lost. */
bool trace_finish(struct trace *trace, micros now, int status);

#endif
