/* After a failure, names the likely cause and what to try. */
#ifndef REPORT_ADVICE_H
#define REPORT_ADVICE_H

#include "core/result.h"
#include "report/evidence.h"
#include "report/options.h"

/*
 * The advice can be followed under the program's name, and on its line. Returns
 * NULL when the evidence points at nothing.
 */
const char *advice_give(const struct evidence *evidence, enum result result,
                        const struct report_options *options);

#endif
