/*
 * Declares the types of step that a job can run. A step makes no system calls
 * itself, and reaches the line and the files only through struct step_tools.
 */
#ifndef JOB_STEP_H
#define JOB_STEP_H

#include "plan.h"

/* The job gives a step these interfaces to the line and the files. */
struct step_tools {
    struct stream *stream;
    struct source source;
    struct sink sink;
    void *line;
    /*
     * Applies a control, such as a new rate or a break, to `line`. If that
     * fails, it records the reason and returns false.
     */
    bool (*control)(void *line, enum line_control control, uint32_t value);
    /* Returns whether the signal that was caught is SIGINT. */
    bool (*was_ctrl_c)(void);
};

/* The table ends with a row whose verb is NULL. */
extern const struct step_type step_types[];

/* Returns the type of step that `verb` names, or NULL if there is none. */
const struct step_type *step_type_for_verb(const char *verb);
/* Runs one step. If a transfer fails, this also cancels the other side. */
enum result step_run(const struct step *step, const struct step_tools *tools);

#endif
