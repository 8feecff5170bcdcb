/* Everything that observes a job, as one observer. */
#ifndef REPORT_WATCHER_H
#define REPORT_WATCHER_H

#include "report/evidence.h"
#include "report/progress.h"
#include "report/trace.h"
#include "report/transcript.h"
#include "report/typing.h"

enum {
    NOTE_MAX = 512
};

struct watcher {
    struct report_options options; /* the job sets those of each step */
    struct console *console;
    struct tally tally;
    struct progress progress;
    struct transcript transcript;
    struct typing typing;
    struct evidence evidence;
    struct trace trace;
    /*
     * The job fills these in, if a failure finds something amiss with the port.
     */
    char port_note[NOTE_MAX], reader_note[NOTE_MAX];
    bool told_zmodem, told_telnet, told_typing;
    const struct problem *file_problem; /* why the sink failed last; or NULL */
    struct text matched;                /* last, by an expect */
};

struct observer watcher_init(struct watcher *watcher,
                             const struct report_options *options,
                             struct console *console);
/* Starts the counts afresh, for a step. */
void watcher_begin(struct watcher *watcher, const struct settings *settings,
                   enum activity activity);
/* The summary, or what went wrong, what the device said, and what to try. */
void watcher_conclude(struct watcher *watcher, enum result result,
                      uint32_t baud, struct problem *problem);

#endif
