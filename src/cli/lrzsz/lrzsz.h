/* Called as sx, rz and so on: lrzsz's command line, translated into ours. */
#ifndef CLI_LRZSZ_LRZSZ_H
#define CLI_LRZSZ_LRZSZ_H

#include "cli/command.h"
#include "job/job.h"

bool is_lrzsz_name(const char *program);
bool lrzsz_parse(struct command *command, const char *program, char **words,
                 struct problem *problem);
int lrzsz_status(struct outcome outcome);
/* Prints the last line that front ends such as moserial wait for. */
void lrzsz_print_verdict(struct console *console, struct outcome outcome);

#endif
