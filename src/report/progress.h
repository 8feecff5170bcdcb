/* What the user sees while a transfer runs. */
#ifndef REPORT_PROGRESS_H
#define REPORT_PROGRESS_H

#include "report/console.h"
#include "report/counts.h"
#include "report/options.h"

struct progress {
    const struct report_options *options;
    const struct counts *counts;
    struct console *console;
    micros drawn_at;
};

bool progress_says_waiting(const struct progress *progress);
void progress_waiting(const struct progress *progress, uint32_t baud);
void progress_expecting(const struct progress *progress);
/* Call it after the counts has seen the event. */
void progress_note(struct progress *progress, const struct event *event);

#endif
