/* The tables of advice, which advice.c searches. */
#ifndef REPORT_CAUSE_ADVICE_TABLE_H
#define REPORT_CAUSE_ADVICE_TABLE_H

#include "report/cause/clues.h"

enum {
    CLUES_MAX = 4
};

struct advice {
    /* When it fits. Each of these that is given must hold. */
    enum result result;
    enum clue clues[CLUES_MAX];
    enum refusal refusal;
    const char *said; /* by the device, since data last moved */

    /* What it says. Either of the first two may be left out. */
    const char *cause, *cure;
    bool quotes_last_line; /* The device's unfinished line follows the cause. */
    const char *lrzsz; /* the cure under those names, if it differs; or "" */
};

struct advice_table {
    const struct advice *rows;
    size_t count;
};

/* For a failure or a hint, only the first row that fits is given. */
extern const struct advice_table advice_for_failures;
/* Each of these is given at once, and the wait goes on, as the transfer may yet
 * work. */
extern const struct advice_table advice_while_waiting;
/* Each of these that fits is given as a warning. */
extern const struct advice_table advice_after_success;

#endif
