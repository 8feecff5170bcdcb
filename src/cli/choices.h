/* What the options of one command line have chosen. */
#ifndef CLI_CHOICES_H
#define CLI_CHOICES_H

#include "cli/command.h"
#include "cli/flags.h"

struct choices {
    struct scan scan;
    bool given[OPTION_COUNT];
    struct plan *plan;
    struct step *step; /* the transfer */
    micros wait;       /* from -w */
    uint8_t *typed;    /* room for the text of -c */
    struct text text;
};

/* Reads all the options, or up to --help or --version. */
bool choices_read(struct choices *choices);
/* The value of -w, where 0 is for ever. */
bool choices_take_wait(const struct scan *scan, micros *wait);
/* Completes the transfer from them, and checks that they go together. */
bool choices_apply(struct choices *choices, bool sending);

#endif
