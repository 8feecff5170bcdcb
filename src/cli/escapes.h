/* Text for the device, with the escapes \r, \n, \xHH, \\ and a final \c. */
#ifndef CLI_ESCAPES_H
#define CLI_ESCAPES_H

#include "cli/arena.h"
#include "core/stream.h"

/*
 * With `add_cr`, CR is added unless the text ends in \c; without, an empty text
 * is an error. `what` names the text in an error.
 */
bool escapes_parse(const char *text, bool add_cr, struct arena *arena,
                   struct text *parsed, const char *what,
                   struct problem *problem);

#endif
