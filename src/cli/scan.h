/* Splits a command line into options and operands, in any order. */
#ifndef CLI_SCAN_H
#define CLI_SCAN_H

#include <stddef.h>
#include <stdint.h>

#include "cli/arena.h"
#include "core/stream.h"
#include "job/step.h"
#include "problem.h"

/* Where an option may be given. */
enum suits {
    FOR_SEND = 1 << STEP_SEND,
    FOR_RECEIVE = 1 << STEP_RECEIVE,
    FOR_PASTE = 1 << STEP_PASTE,
    FOR_CAPTURE = 1 << STEP_CAPTURE,
    FOR_TRANSFERS = FOR_SEND | FOR_RECEIVE,
    FOR_STEPS = (1 << STEP_KINDS) - 1,
    FOR_RUN = 1 << STEP_KINDS,
    FOR_ALL = FOR_STEPS | FOR_RUN,

    WHOLE_JOB = FOR_RUN << 1, /* so not to one step of a script */
    NOT_XMODEM = FOR_RUN << 2,
    NOT_YMODEM = FOR_RUN << 3,
    NOT_ZMODEM = FOR_RUN << 4
};

struct flag {
    int id;
    char letter; /* or 0 */
    unsigned suits;
    const char *name;  /* NULL ends a table */
    const char *value; /* what its value is called, or NULL if it takes none */
    const char *help;
};

struct scan {
    const struct flag *flags;
    unsigned suits;     /* a flag that suits none of these is unknown */
    bool abbreviations; /* of long names */
    char **words;       /* ends in NULL; the operands collect at its front */
    const bool *quoted; /* or NULL; such a word is never an option */
    struct problem *problem;

    size_t next, operands;
    const char *cluster; /* the rest of "-abc" */
    bool options_ended;
    bool failed;

    /* The option just found. */
    const struct flag *flag;
    const char *value;
    const char *subject; /* what a message calls it, if it is no option */
};

/* Returns false at the end, or on an error, which sets `failed`. */
bool scan_next(struct scan *scan);

/* These read the option's value. A whole number is decimal, or hex with 0x. */
bool scan_number(const struct scan *scan, uint64_t min, uint64_t max,
                 uint64_t *number);
/* The same, or a decimal one with k, M or G for a power of 1,024. */
bool scan_size(const struct scan *scan, uint64_t *size);
/* A time in units of `unit`, with or without a fraction. */
bool scan_time(const struct scan *scan, micros unit, micros min, micros max,
               micros *time);

/* The value of a hexadecimal digit, or -1. */
int scan_digit(char digit);

/* In spelling.c. */

/* Set the first two, and offer it each real word in turn. */
struct spelling {
    const char *typed;
    size_t length;
    const char *nearest; /* or NULL, if none is near enough */
    size_t distance;
};

void spelling_offer(struct spelling *spelling, const char *word);

/* In escapes.c. */

/*
 * With `add_cr`, CR is added unless the text ends in \c; without, an empty text
 * is an error. `what` names the text in an error.
 */
bool escapes_parse(const char *text, bool add_cr, struct arena *arena,
                   struct text *parsed, const char *what,
                   struct problem *problem);

#endif
