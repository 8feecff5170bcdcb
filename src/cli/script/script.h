/* A script for "xmodem run", as a list of steps. xmodem(5) has the format. */
#ifndef CLI_SCRIPT_SCRIPT_H
#define CLI_SCRIPT_SCRIPT_H

#include "cli/arena.h"
#include "job/plan.h"

enum {
    SCRIPT_SIZE_MAX = 1 << 20,
    SCRIPT_LINE_MAX = 1 << 14
};

struct script {
    /* Set these first. */
    const char *name;
    struct settings defaults;       /* a `wait` of 0 leaves each step its own */
    bool stdin_taken, stdout_taken; /* so FILE cannot be "-" */

    struct step *steps;
    size_t step_count, step_room;
    struct arena arena; /* all that the steps point to */
};

/* Reads the file that `name` names, or standard input, and parses it. */
bool script_load(struct script *script, struct problem *problem);
bool script_parse(struct script *script, const uint8_t *text, size_t size,
                  struct problem *problem);
void script_free(struct script *script);

#endif
