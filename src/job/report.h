/*
 * Reports a job's progress and results, on standard error and in the JSON log.
 * The functions are declared in the order in which the job calls them, except
 * that report_conclude() is also called between steps.
 */
#ifndef JOB_REPORT_H
#define JOB_REPORT_H

#include "report/cause/advice.h"
#include "report/json.h"
#include "report/show.h"

struct report {
    struct console *console;
    /* The files and the line describe their failures in this problem. */
    struct problem *problem;
    struct facts facts;
    struct quoter quoter;
    struct clues clues;
    /* The JSON log is NULL unless --json was given. */
    struct json *json;
    /* Each bit marks a row of advice_while_waiting that has been printed. */
    unsigned early_advice_given;
    /* Once a step has printed a hint, EVENT_HINT_DUE prints no other. */
    bool hint_was_given;
};

/* The caller sets only the fields `plan`, `text` and `stored` of `facts`. */
void report_init(struct report *report, struct facts facts,
                 struct console *console, struct problem *problem);
void report_use_json(struct report *report, struct json *json);
void report_awaiting_port(struct report *report);
/*
 * Records that the line is open. `is_console` means that standard error is the
 * line, and nothing is then printed until the line is closed.
 */
void report_line_opened(struct report *report, bool has_port, bool is_console);

void report_begin_step(struct report *report, const struct step *step);
/* Reports that the step has opened its files and is waiting to start. */
void report_waiting(struct report *report, uint32_t baud);
void report_note(struct report *report, const struct event *event);

void report_line_closed(struct report *report, enum result result);
/*
 * Reports how a step ended. A success gets a summary and any warnings. A
 * failure gets a message, the device's last lines, and advice that takes
 * `faults` into account. `baud` and `faults` are used only for a failure.
 */
void report_conclude(struct report *report, enum result result, uint32_t baud,
                     const struct line_faults *faults);

#endif
