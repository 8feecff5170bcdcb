/* The command line of xmodem, under its own name. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/command.h"
#include "problem.h"

/* With `may_appear`, a name that does not exist yet is taken for a line. */
typedef bool line_test(const char *operand, bool may_appear);

/* `words` follow the program's name. `is_line` finds the LINE of a batch. */
bool options_parse(struct command *command, char **words, line_test *is_line,
                   struct problem *problem);

#endif
