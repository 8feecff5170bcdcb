/* The steps that a job can run. Running one makes no OS calls. */
#ifndef JOB_STEP_H
#define JOB_STEP_H

#include "plan.h"

/* What a step works on. */
struct step_tools {
    struct stream *stream;
    struct source source;
    struct sink sink;
    void *line;
    /* Returns false if the line cannot do it, and knows why. */
    bool (*control)(void *line, enum line_control control, uint32_t value);
    /* After a signal, this says whether it was SIGINT. */
    bool (*was_ctrl_c)(void);
};

/* Ends in a row with no verb. */
extern const struct step_type step_types[];

/* Gives NULL if there is none. */
const struct step_type *step_type_for_verb(const char *verb);
/* Cancels the other side if a transfer fails. */
enum result step_run(const struct step *step, const struct step_tools *tools);

#endif
