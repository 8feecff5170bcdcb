/* Text for the device, with the escapes \r, \n, \xHH, \\ and a final \c. */
#ifndef CLI_TYPED_H
#define CLI_TYPED_H

#include "cli/command.h"
#include "problem.h"

/*
 * `out` needs a byte more than `text` has, or TEXT_MAX. With `add_cr`, CR
 * is added unless the text ends in \c. `what` names the text in an error.
 */
bool typed_parse(const char *text, bool add_cr, uint8_t *out,
                 struct text *parsed, const char *what,
                 struct problem *problem);

#endif
