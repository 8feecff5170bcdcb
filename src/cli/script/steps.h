/* Makes a step from the words of one line of a script. */
#ifndef CLI_SCRIPT_STEPS_H
#define CLI_SCRIPT_STEPS_H

#include "cli/script/script.h"
#include "cli/script/words.h"

/* A transfer with -c makes two. The steps point into the words. */
bool steps_add(struct script *script, struct words *words,
               struct problem *problem);

#endif
