/*
 * Explains a failure to the user: what went wrong, its likely cause, and what
 * to try. The advice functions print nothing if they have found no likely
 * cause.
 */
#ifndef REPORT_CAUSE_ADVICE_H
#define REPORT_CAUSE_ADVICE_H

#include "line/faults.h"
#include "report/cause/clues.h"
#include "report/console.h"

/* Prints the advice for a step that has failed. */
void advice_give(struct console *console, const struct clues *clues,
                 enum result result, const struct line_faults *faults);
/*
 * Prints the advice that would apply if the step failed now with `result`, and
 * adds that we are still waiting. Returns whether anything was printed.
 */
bool advice_give_hint(struct console *console, const struct clues *clues,
                      enum result result);
/*
 * Prints any new advice for a step that is still waiting. `given` has a bit for
 * each row of advice_while_waiting, so that no row is printed twice.
 */
void advice_give_early(struct console *console, const struct clues *clues,
                       unsigned *given);
/* Prints any warnings that apply to a step that has succeeded. */
void advice_give_warnings(struct console *console, const struct clues *clues);

/*
 * Puts the message for `result` in `problem`, unless the result is one that a
 * file or the line has already described there. See failure.c.
 */
void failure_describe(const struct clues *clues, enum result result,
                      uint32_t baud, struct problem *problem);

#endif
