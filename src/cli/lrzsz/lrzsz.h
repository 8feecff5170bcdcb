/*
 * When the program is called as sx, sb, sz, rx, rb or rz, it takes lrzsz's
 * command line and returns lrzsz's exit statuses. See xmodem-lrzsz(1).
 */
#ifndef CLI_LRZSZ_LRZSZ_H
#define CLI_LRZSZ_LRZSZ_H

#include "cli/command.h"
#include "job/job.h"

bool is_lrzsz_name(const char *program);
/*
 * Parses `words`, the arguments after the program's name, into `command`.
 * `program` must be a name that is_lrzsz_name() accepts.
 */
bool lrzsz_parse(struct command *command, const char *program, char **words,
                 struct problem *problem);
/* Returns the exit status that stands for this outcome under lrzsz's names. */
int lrzsz_status(struct outcome outcome);
/*
 * Prints "Transfer complete" or "Transfer incomplete", as lrzsz does last.
 * Front ends such as moserial wait for that line before they end their dialog.
 */
void lrzsz_print_last_line(struct console *console, struct outcome outcome);

#endif
