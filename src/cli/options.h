/* The command line of xmodem, under its own name. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"
#include "problem.h"

/* `words` follow the program's name. `is_line` finds the LINE of a batch. */
bool options_parse(struct command *command, char **words,
                   bool (*is_line)(const char *operand),
                   struct problem *problem);

#endif
