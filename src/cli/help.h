/* --help and --version, on standard output. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/command.h"
#include "problem.h"

/* Returns false if the text could not be written. */
bool help_print(const struct command *command, struct problem *problem);

#endif
