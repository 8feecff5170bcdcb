/*
 * Parses the command line when the program is called as xmodem, and not by one
 * of lrzsz's names.
 */
#ifndef CLI_VERBS_H
#define CLI_VERBS_H

#include "cli/command.h"

/*
 * Returns whether an operand names a line and not a file. If `may_appear` is
 * true, a name that does not exist yet counts as a line.
 */
typedef bool line_test(const char *operand, bool may_appear);

/*
 * Parses `words`, the arguments after the program's name, into `command`. In a
 * batch, `is_line` decides whether the last operand is the LINE. If plan.script
 * is set afterwards, the caller must still load the steps with script_load().
 */
bool verbs_parse(struct command *command, char **words, line_test *is_line,
                 struct problem *problem);

#endif
