/*
 * A plan describes everything that a job is to do: which line to open, what to
 * report, and which steps to run. Each command-line parser produces a plan, and
 * job_run carries it out.
 */
#ifndef PLAN_H
#define PLAN_H

#include "core/dialog/dialog.h"
#include "file/options.h"
#include "line/options.h"

/* A step sends a file to the device, receives a file, or does neither. */
enum flow {
    FLOW_NONE,
    FLOW_OUT,
    FLOW_IN
};

/*
 * These are the kinds of operand that can follow a step's verb.
 * cli/script/steps.c parses each kind.
 */
enum operand {
    OPERAND_NONE,
    /* The step takes files, and the same options as on the command line. */
    OPERAND_FILES,
    OPERAND_TYPED, /* The step takes a text, for dialog.typed. */
    /* The step takes a text, for dialog.awaited, and the options of expect. */
    OPERAND_AWAITED,
    OPERAND_SECONDS, /* The step takes a time, for step.span. */
    OPERAND_RATE,    /* The step takes a baud rate, for step.value. */
    OPERAND_ON_OFF   /* The step takes on or off, for step.value as 1 or 0. */
};

struct step;
struct step_tools;

/* Describes one verb. The table of all the verbs is in job/step.c. */
struct step_type {
    const char *verb;
    const char *usage; /* --help prints this text after the verb. */
    enum operand operand;
    enum result (*run)(const struct step *step, const struct step_tools *tools);
    /* A step that sets the line changes this property of it. */
    enum line_control control;
    enum flow flow;
    /* The summary uses this word, such as "sent", for a finished file. */
    const char *done;
    bool is_transfer; /* The step speaks a protocol, and so needs a peer. */
    bool sends_text;  /* The step types text, which no reply confirms. */
    bool is_silent;   /* The step only sets the line, or lets time pass. */
};

struct step {
    const struct step_type *type;
    size_t script_line; /* Lines count from 1; this is 0 outside a script. */
    /* The trace shows these words, which are the step as the script has it. */
    const char *words;
    struct settings settings;

    /* Each type of step uses only some of the remaining fields. */
    struct file_options files;
    /* Checking the files to send adds up their sizes here. */
    uint64_t total_size;
    struct dialog_options dialog;
    micros span;
    uint32_t value;
};

struct report_options {
    bool quiet, verbose, progress;
    bool no_preview; /* The device's text is not shown while we wait. */
    /* Skipped files are not reported. `quiet` alone would still report them. */
    bool hides_skips;
    /* The receiver prints the banner by which iTerm2 recognises rz. */
    bool prints_rz_banner;
    bool is_lrzsz; /* Advice names lrzsz's options instead of ours. */
};

struct plan {
    struct line_options line;
    struct report_options report;
    const char *trace; /* --trace writes to this path, unless it is NULL. */
    const char *json;  /* --json writes to this path, unless it is NULL. */
    /* The path of the script is NULL if the command line gave the steps. */
    const char *script;
    micros startup_delay;
    /* Some step has --xonxoff, which needs to know the line's baud rate. */
    bool uses_xonxoff;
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
