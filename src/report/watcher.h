/* Everything that observes a transfer, as one observer. */
#ifndef REPORT_WATCHER_H
#define REPORT_WATCHER_H

#include "report/advice.h"
#include "report/progress.h"
#include "report/trace.h"
#include "report/transcript.h"

struct watcher {
    struct report_options options;
    struct console *console;
    struct tally tally;
    struct progress progress;
    struct transcript transcript;
    struct advice advice;
    struct trace trace;
};

struct observer watcher_init(struct watcher *watcher,
                             const struct report_options *options,
                             struct console *console);
/* Starts the counts afresh, for a step. */
void watcher_begin(struct watcher *watcher, const struct settings *settings,
                   bool sending);
/* The summary, or what went wrong, what the device said, and what to try. */
void watcher_conclude(struct watcher *watcher, enum result result,
                      uint32_t baud, struct problem *problem);

#endif
