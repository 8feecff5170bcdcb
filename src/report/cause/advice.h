/* What went wrong, its likely cause, and what to try. */
#ifndef REPORT_CAUSE_ADVICE_H
#define REPORT_CAUSE_ADVICE_H

#include "line/faults.h"
#include "report/cause/clues.h"
#include "report/console.h"

/* Each says nothing if the clues point at nothing. This is for a failure. */
void advice_give(struct console *console, const struct clues *clues,
                 enum result result, const struct line_faults *faults);
/* Gives the advice that `result` would earn now, and returns whether there is
 * any. */
bool advice_give_hint(struct console *console, const struct clues *clues,
                      enum result result);
/* For a step that goes on waiting. `told` has a bit for each piece given. */
void advice_give_early(struct console *console, const struct clues *clues,
                       unsigned *given);
/* For a step that has succeeded. */
void advice_give_warnings(struct console *console, const struct clues *clues);

/* In failure.c. Leaves `problem` alone if a file or the line has set it. */
void failure_describe(const struct clues *clues, enum result result,
                      uint32_t baud, struct problem *problem);

#endif
