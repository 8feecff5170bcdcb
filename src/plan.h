/* All that a job is to do. Each front end makes one of these. */
#ifndef PLAN_H
#define PLAN_H

#include "core/dialog/dialog.h"
#include "file/options.h"
#include "line/options.h"

/* Which way a step moves a file. */
enum flow {
    FLOW_NONE,
    FLOW_OUT,
    FLOW_IN
};

/* What follows a step's verb. cli/script/steps.c reads each kind. */
enum operand {
    OPERAND_NONE,
    OPERAND_FILES,   /* and the options of the command line */
    OPERAND_TYPED,   /* into dialog.typed */
    OPERAND_AWAITED, /* into dialog.awaited, with the options of expect */
    OPERAND_SECONDS, /* into span */
    OPERAND_RATE,    /* into value */
    OPERAND_ON_OFF   /* into value, as 1 or 0 */
};

struct step;
struct step_tools;

/* A row of the table in job/step.c. */
struct step_type {
    const char *verb;
    const char *usage; /* what follows the verb in --help */
    enum operand operand;
    enum result (*run)(const struct step *step, const struct step_tools *tools);
    enum line_control control; /* for a step that sets the line */
    enum flow flow;            /* of its file */
    const char *done;          /* what the summary says of that file */
    bool is_transfer;          /* with a protocol, and so with a peer */
    bool sends_text;           /* which no reply confirms */
    bool is_silent;            /* it only sets the line, or lets time pass */
};

struct step {
    const struct step_type *type;
    size_t script_line; /* or 0 */
    const char *words;  /* as written there */
    struct settings settings;

    /* Each type of step uses only some of these. */
    struct file_options files;
    uint64_t total_size; /* of the files to send, once they are checked */
    struct dialog_options dialog;
    micros span;
    uint32_t value;
};

struct report_options {
    bool quiet, verbose, progress;
    bool no_preview;       /* do not show the device's text while we wait */
    bool hides_skips;      /* `quiet` alone still reports them */
    bool prints_rz_banner; /* print the words that iTerm2 knows rz by */
    bool is_lrzsz;         /* advice names lrzsz's options */
};

struct plan {
    struct line_options line;
    struct report_options report;
    const char *trace;  /* a path, or NULL */
    const char *json;   /* This is the FILE of --json, or NULL. */
    const char *script; /* that the steps came from, or NULL */
    micros startup_delay;
    bool uses_xonxoff; /* some step obeys XOFF, and needs the line's rate for
                          that */
    struct step *steps;
    size_t step_count;
};

static inline bool step_is_send(const struct step *step)
{
    return step->type->is_transfer && step->type->flow == FLOW_OUT;
}

static inline bool step_is_receive(const struct step *step)
{
    return step->type->is_transfer && step->type->flow == FLOW_IN;
}

#endif
