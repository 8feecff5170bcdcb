/* xmodem's own command line: its verb and its operands. */
#ifndef CLI_VERBS_H
#define CLI_VERBS_H

#include "cli/command.h"

/* With `may_appear`, a name that does not exist yet is taken for a line. */
typedef bool line_test(const char *operand, bool may_appear);

/*
 * `words` follow the program's name. `is_line` finds the LINE of a batch. If
 * this sets plan.script, the steps have yet to be loaded from there.
 */
bool verbs_parse(struct command *command, char **words, line_test *is_line,
                 struct problem *problem);

#endif
