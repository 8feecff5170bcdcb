/* What a transfer has sent or stored, and whatever it changed on the way. */
#ifndef REPORT_SUMMARY_H
#define REPORT_SUMMARY_H

#include "report/console.h"
#include "report/counts.h"
#include "report/options.h"

/* For each file of a batch. A lone file is reported when its step ends. */
void summary_of_file(struct console *console,
                     const struct report_options *options,
                     const struct counts *counts);
/* `why` is the sink's own reason, or NULL. */
void summary_of_skip(struct console *console,
                     const struct report_options *options,
                     const struct event *event, const struct problem *why);
/* After a transfer that succeeded. */
void summary_of_transfer(struct console *console,
                         const struct report_options *options,
                         const struct counts *counts);

#endif
