/* What the reports need to know besides the events. */
#ifndef REPORT_OPTIONS_H
#define REPORT_OPTIONS_H

#include "core/stream.h"
#include "file/options.h"

/* Which way a step moves a file. */
enum flow {
    FLOW_NONE,
    FLOW_OUT,
    FLOW_IN
};

struct report_step {
    const struct settings *settings;
    enum flow flow;
    bool is_transfer;
    bool zmodem;       /* until it falls back */
    bool send_follows; /* as the next step */
    const char *done;  /* as "sent" */

    const char *name; /* of its file, until the step itself gives one */
    size_t batch_files;
    uint64_t batch_size;
    const struct stored *stored; /* of the last file that came in; or NULL */
    struct text awaited;

    size_t script_line;
    const char *words; /* on that line, or NULL */
};

struct report_options {
    bool lrzsz; /* so advice must name its options */
    bool scripted;
    bool quiet, verbose, progress;
    bool wakes_terminal; /* with the words by which some know rz */
    const char *line;    /* NULL for standard input and output */

    bool has_port;           /* a tty, or a server's port that we can set */
    struct report_step step; /* in progress */
};

#endif
