/* What the user is told. The job makes these calls, in this order. */
#ifndef JOB_REPORT_H
#define JOB_REPORT_H

#include "report/cause/advice.h"
#include "report/json.h"
#include "report/show.h"

struct report {
    struct console *console;
    struct problem *problem; /* in which the files and the line give reasons */
    struct facts facts;
    struct quoter quoter;
    struct clues clues;
    struct json *json; /* It is NULL without --json. */
    unsigned early_advice_given;
    bool hint_was_given; /* A step gets only one. */
};

/* Of the facts, give the plan, the text and `stored`. */
void report_init(struct report *report, struct facts facts,
                 struct console *console, struct problem *problem);
void report_use_json(struct report *report, struct json *json);
void report_awaiting_port(struct report *report);
/* If it `is_console`, nothing is printed until it is closed. */
void report_line_opened(struct report *report, bool has_port, bool is_console);

void report_begin_step(struct report *report, const struct step *step);
/* Once the step's files are open. */
void report_waiting(struct report *report, uint32_t baud);
void report_note(struct report *report, const struct event *event);

void report_line_closed(struct report *report, enum result result);
/* The summary; or the failure, the device's text and advice, given `faults`. */
void report_conclude(struct report *report, enum result result, uint32_t baud,
                     const struct line_faults *faults);

#endif
