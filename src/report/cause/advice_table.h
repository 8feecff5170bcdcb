/* Declares the tables of advice that advice.c searches, and their rows. */
#ifndef REPORT_CAUSE_ADVICE_TABLE_H
#define REPORT_CAUSE_ADVICE_TABLE_H

#include "report/cause/clues.h"

enum {
    CLUES_MAX = 4
};

struct advice {
    /*
     * A row fits if all of the next four conditions hold. A condition that is
     * omitted always holds.
     */
    enum result result;
    enum clue clues[CLUES_MAX];
    enum refusal refusal;
    /* The device must have printed this text since data last moved. */
    const char *said;

    /* The advice is printed as "cause; cure". Either part may be omitted. */
    const char *cause, *cure;
    /* The device's unfinished line is quoted after the cause. */
    bool quotes_last_line;
    /*
     * If set, this text replaces the cure when we run under one of lrzsz's
     * names, such as sz. An empty string omits the cure.
     */
    const char *lrzsz;
};

struct advice_table {
    const struct advice *rows;
    size_t count;
};

/* For a failure or a hint, only the first row that fits is given. */
extern const struct advice_table advice_for_failures;
/*
 * Each of these rows is printed as soon as it fits. The wait continues, since
 * the transfer may still work.
 */
extern const struct advice_table advice_while_waiting;
/* After a successful step, each row that fits is printed as a warning. */
extern const struct advice_table advice_after_success;

#endif
