/* One step of a job. Running it makes no OS calls. */
#ifndef JOB_STEP_H
#define JOB_STEP_H

#include "core/dialog.h"
#include "file/options.h"
#include "line/options.h"
#include "report/watcher.h"

enum step_kind {
    STEP_SEND,
    STEP_RECEIVE,
    STEP_TYPE,
    STEP_EXPECT,
    STEP_SLEEP,
    STEP_CONTROL
};

struct step {
    enum step_kind kind;
    size_t script_line; /* or 0 */
    const char *words;  /* as written there */
    struct settings settings;

    /* Each kind has its own of these. */
    struct file_options files;
    uint64_t total_size; /* of the files to send, once they are checked */
    struct text text;
    struct expectation expectation;
    micros span;
    enum line_control control;
    uint32_t value; /* the rate, or 1 for on */
};

/* What a step works on, besides the stream. */
struct step_tools {
    struct source source;
    struct sink sink;
    void *line;
    /* Returns false if the line cannot do it, and knows why. */
    bool (*control)(void *line, enum line_control control, uint32_t value);
};

static inline bool step_is_transfer(const struct step *step)
{
    return step->kind == STEP_SEND || step->kind == STEP_RECEIVE;
}

/* Tells the reports which step is next. */
void step_begin(const struct step *step, struct watcher *watcher);
/* Cancels the other side if a transfer fails. */
enum result step_run(const struct step *step, struct stream *stream,
                     const struct step_tools *tools);

#endif
