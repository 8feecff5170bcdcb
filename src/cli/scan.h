/* Splits words into options and operands, and stores each option's value. */
#ifndef CLI_SCAN_H
#define CLI_SCAN_H

#include "cli/arena.h"
#include "core/link.h"

#define DAY (86400 * SECOND)

/* Where an option may be given. */
enum suits {
    FOR_SEND = 1 << 0,
    FOR_RECEIVE = 1 << 1,
    FOR_PASTE = 1 << 2,
    FOR_CAPTURE = 1 << 3,
    FOR_RUN = 1 << 4,
    FOR_TRANSFERS = FOR_SEND | FOR_RECEIVE,
    FOR_STEPS = FOR_TRANSFERS | FOR_PASTE | FOR_CAPTURE,
    FOR_ALL = FOR_STEPS | FOR_RUN,

    WHOLE_JOB = 1 << 5, /* may be given to run, but not to one of its steps */
    NOT_XMODEM = 1 << 6,
    NOT_YMODEM = 1 << 7,
    NOT_ZMODEM = 1 << 8
};

struct scan;

/* Stores scan.value in `field`, or returns false and says what is wrong. */
typedef bool value_reader(const struct scan *scan, void *field);

/* A row of a table of options. */
struct option {
    char letter;      /* or 0 */
    const char *name; /* NULL ends the table */
    unsigned suits;
    const char *help; /* NULL leaves it out of --help */

    const char *value; /* what its value is called, or NULL if it takes none */
    bool may_have_value; /* Though it needs none, it may be given one after "=".
                          */
    value_reader *read;  /* or NULL, if it is ignored */
    size_t field;        /* as an offset into scan.target */
    int constant;        /* for a reader that several rows share */
    const char *excludes; /* the name of another option, or NULL */
};

/* For a row: an option with no value, which sets this bool of `type`. */
#define SETS(type, member)                                                     \
    .read = read_switch, .field = _Generic(((type *)NULL)->member, bool        \
                                           : offsetof(type, member))
/* For a row: an option whose value `reader` stores in this member. */
#define READS(type, name, reader, member)                                      \
    .value = (name), .read = (reader), .field = offsetof(type, member)

enum {
    OPTIONS_MAX = 128 /* rows in a table */
};

struct scan {
    const struct option *table;
    void *target;
    unsigned suits;     /* an option that suits none of these is unknown */
    bool abbreviations; /* of long names */
    char **words;       /* ends in NULL; the operands collect at its front */
    const bool *quoted; /* or NULL; such a word is never an option */
    struct arena *arena;
    struct problem *problem;

    size_t next, operands;
    const char *cluster; /* the rest of "-abc" */
    bool options_ended;
    bool failed;
    bool given[OPTIONS_MAX]; /* by row */

    /* For a reader. */
    const struct option *option;
    const char *value;
    char subject[32]; /* what a message calls it, as "--baud" */
};

static inline bool scan_knows(const struct scan *scan,
                              const struct option *option)
{
    return (option->suits & scan->suits) != 0;
}

/* Takes one option. Returns false at the end, or on an error: see `failed`. */
bool scan_next(struct scan *scan);
/* Takes them all. Returns false on an error. */
bool scan_all(struct scan *scan);
bool scan_was_given(const struct scan *scan, const char *name);
/* The first option given whose (suits & mask) == bits, or NULL. */
const struct option *scan_find(const struct scan *scan, unsigned mask,
                               unsigned bits);

/* In values.c. The comment on each reader gives the type of its field. */

value_reader read_switch;     /* bool */
value_reader read_string;     /* const char * */
value_reader read_text;       /* struct text, with escapes, and not empty */
value_reader read_texts;      /* struct texts, to which it adds one */
value_reader read_typed_line; /* struct text, with CR unless it ends in \c */
value_reader read_size;       /* uint64_t, which may have k, M or G */
value_reader read_parity;     /* enum parity */
value_reader read_rate;       /* uint32_t */
value_reader read_seconds;    /* micros, up to a day */
value_reader read_wait;       /* micros, where 0 is for ever */

/* For other readers. A whole number is decimal, or hex with 0x. */
bool value_number(const struct scan *scan, uint64_t min, uint64_t max,
                  uint64_t *number);
/* A time in units of `unit`, with or without a fraction. */
bool value_time(const struct scan *scan, micros unit, micros min, micros max,
                micros *time);

/* In spelling.c. The option that a mistyped name was meant to be, or NULL. */
const char *spelling_nearest(const struct scan *scan, const char *typed,
                             size_t length);

#endif
