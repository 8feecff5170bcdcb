/* A parsed command line, under any of the program's names. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/scan.h"
#include "job/step.h"

#define VERSION "1.2.0"

enum {
    RETRIES_MAX = 10000
};

/* Zero it first. */
struct command {
    /* Prints the help or the version, in place of a job; or NULL. */
    void (*print)(const char *program, unsigned suits);
    unsigned help_suits; /* The help covers these verbs. */
    struct plan plan;
    size_t step_room;
    struct step defaults; /* that each step of a script starts from */
    struct arena arena;   /* for the plan's texts and words */
};

/* With every default. Its wait is 0, until the user chooses one. */
struct step command_default_step(void);
/* Adds a copy to the plan, once the line and the protocol are chosen. */
bool command_add_step(struct command *command, struct step step,
                      struct problem *problem);
void command_free(struct command *command);

/* In help.c. */
void help_print(const char *program, unsigned suits);
void help_print_version(const char *program, unsigned suits);
/* Those of a table that suit any of `suits`. */
void help_print_options(const struct option *table, unsigned suits);

#endif
