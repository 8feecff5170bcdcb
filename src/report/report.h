/* All that the user is told about a job. The job says what happens, in this
 * order. */
#ifndef REPORT_REPORT_H
#define REPORT_REPORT_H

#include "report/cause/clues.h"
#include "report/progress.h"
#include "report/quote.h"
#include "report/trace.h"

enum {
    NOTE_MAX = 512
};

/* What the port itself shows to be wrong. Each may be empty. */
struct port_notes {
    char port[NOTE_MAX], reader[NOTE_MAX];
};

struct report {
    struct report_options options;
    struct console *console;
    const struct problem
        *file_problem; /* why the sink declined a file; or NULL */
    struct counts counts;
    struct progress progress;
    struct quoter quoter;
    struct trace trace;
    struct clues clues;
    struct port_notes notes;
    unsigned news_told;
};

void report_init(struct report *report, const struct report_options *options,
                 struct console *console, const struct device_text *text,
                 const struct problem *file_problem);
void report_awaiting_port(struct report *report);
void report_start_trace(struct report *report, FILE *file, micros now);
/* Messages wait while the line `is_console`. */
void report_line_opened(struct report *report, bool has_port, bool is_console);

void report_begin_step(struct report *report, const struct report_step *step,
                       micros now);
/* Once the step's files are open. */
void report_waiting(struct report *report, uint32_t baud);
/* For an observer, whose context is the report. */
void report_note(void *context, const struct event *event);

void report_port_notes(struct report *report, const struct port_notes *notes);
void report_line_closed(struct report *report, enum result result);
/* The summary, or what went wrong, what the device said, and what to try. */
void report_conclude(struct report *report, enum result result, uint32_t baud,
                     struct problem *problem);
/* Returns false if any of the trace was lost. */
bool report_finish_trace(struct report *report, micros now, enum result result);

#endif
