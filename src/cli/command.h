/*
 * A command is the result of parsing a command line, under any of the program's
 * names. It holds either a plan to run or a request to print the help or the
 * version.
 */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include "cli/scan.h"
#include "job/step.h"

#define VERSION "1.2.0"

enum {
    RETRIES_MAX = 10000
};

/* A command must be zeroed before its first use. */
struct command {
    /*
     * This function prints the help or the version in place of running a job.
     * It is NULL if there is a job to run.
     */
    void (*print)(const char *program, unsigned verbs);
    /* These FOR_ bits select the verbs that the help describes. */
    unsigned help_verbs;
    struct plan plan;
    /* The array plan.steps has room for this many steps. */
    size_t step_capacity;
    /*
     * Each step of a script starts as a copy of these defaults, which include
     * the options given to run.
     */
    struct step defaults;
    /* The arena owns the plan's texts and the words of its script. */
    struct arena arena;
};

/*
 * Returns a step with the default settings. Its wait is left at 0, so that
 * command_add_step() can detect whether the user has chosen a wait.
 */
struct step command_default_step(void);
/*
 * Checks `step`, fills in its default wait, and appends a copy to the plan. The
 * line and the protocol must already have been chosen.
 */
bool command_add_step(struct command *command, struct step step,
                      struct problem *problem);
void command_free(struct command *command);

/* The remaining functions are defined in help.c. */
void help_print(const char *program, unsigned verbs);
void help_print_version(const char *program, unsigned verbs);
/* Prints the help for each option in `table` that applies to any of `verbs`. */
void help_print_options(const struct option *table, unsigned verbs);

#endif
