/* Everything that observes a transfer, as one observer. */
#ifndef CLI_WATCHER_H
#define CLI_WATCHER_H

#include "cli/advice.h"
#include "cli/progress.h"
#include "cli/trace.h"
#include "cli/transcript.h"

struct watcher {
    const struct options *options;
    struct console *console;
    struct tally tally;
    struct progress progress;
    struct transcript transcript;
    struct advice advice;
    struct trace trace;
};

struct observer watcher_init(struct watcher *watcher,
                             const struct options *options,
                             struct console *console);
/* The summary, or what went wrong, what the device said, and what to try. */
void watcher_conclude(struct watcher *watcher, enum outcome outcome,
                      uint32_t baud, struct problem *problem);

#endif
