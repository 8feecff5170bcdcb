/* One step of a job. Running it makes no OS calls. */
#ifndef JOB_STEP_H
#define JOB_STEP_H

#include "core/dialog/dialog.h"
#include "file/options.h"
#include "line/options.h"
#include "report/options.h"

/* Each has a row in step.c, and a parser in cli/script/steps.c. */
enum step_kind {
    STEP_SEND,
    STEP_RECEIVE,
    STEP_PASTE,
    STEP_CAPTURE,
    STEP_TYPE,
    STEP_EXPECT,
    STEP_BAUD,
    STEP_DTR,
    STEP_RTS,
    STEP_BREAK,
    STEP_SLEEP,
    STEP_KINDS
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
    struct console_options console;
    micros span;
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

struct step_type {
    const char *verb;
    const char *operands; /* for --help */
    enum result (*run)(const struct step *step, struct stream *stream,
                       const struct step_tools *tools);
    enum flow flow;   /* of its file */
    bool is_transfer; /* with a protocol, and so with a peer */
    bool types;       /* text, whose arrival nothing confirms */
    bool is_silent;   /* it neither writes to the line nor awaits anything */
    const char *done; /* for the summary */
};

const struct step_type *step_type(enum step_kind kind);
/* Gives STEP_KINDS if there is none. */
enum step_kind step_named(const char *verb);
/* What the reports need to know of it. */
struct report_step step_describe(const struct step *step);
/* Cancels the other side if a transfer fails. */
enum result step_run(const struct step *step, struct stream *stream,
                     const struct step_tools *tools);

#endif
