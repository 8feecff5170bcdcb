/* A parsed command line, under any of the program's names. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/script/script.h"

#define VERSION "1.1.0"
#define DAY (86400 * SECOND)

enum {
    RETRIES_MAX = 10000,
    BAUD_MAX = 1000000000
};

enum action {
    ACTION_JOB,
    ACTION_HELP,
    ACTION_VERSION
};

struct command {
    enum action action;
    struct plan plan;
    struct step steps[2]; /* the text of -c, and the transfer */
    struct arena arena;
    char address[TEXT_MAX];
    struct script script;
};

/* Gives every default. Returns the transfer, which is the plan's only step. */
struct step *command_init(struct command *command, const char *program);
/* Sets its kind, and the wait that goes with that. */
void command_set_kind(struct step *step, enum step_kind kind);
/* Once the protocol is chosen: tells the files what it needs of them. */
void command_fit_files(struct step *step);

#endif
