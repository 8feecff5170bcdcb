/* The likely cause of a failure, and what to try. */
#ifndef REPORT_CAUSE_ADVICE_H
#define REPORT_CAUSE_ADVICE_H

#include "report/cause/clues.h"
#include "report/options.h"

/* Both give NULL if the clues point at nothing. */
const char *advice_give(const struct clues *clues, enum result result,
                        const struct report_options *options);
/* For a step that goes on waiting. `told` has a bit for each piece of news. */
const char *advice_news(const struct clues *clues,
                        const struct report_options *options, unsigned *told);

#endif
