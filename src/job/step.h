/* One step of a job. Running it makes no OS calls. */
#ifndef JOB_STEP_H
#define JOB_STEP_H

#include "core/dialog.h"
#include "file/options.h"

enum step_kind {
    STEP_SEND,
    STEP_RECEIVE,
    STEP_TYPE
};

struct step {
    enum step_kind kind;
    struct settings settings;
    struct file_options files;
    uint64_t total_size; /* of the files to send, once they are checked */
    struct text text;
};

/* What a step works on, besides the stream. */
struct step_tools {
    struct source source;
    struct sink sink;
};

/* Cancels the other side if a transfer fails. */
enum result step_run(const struct step *step, struct stream *stream,
                     const struct step_tools *tools);

#endif
