/* Splits words into options and operands, and stores each option's value. */
#ifndef CLI_SCAN_H
#define CLI_SCAN_H

#include "cli/arena.h"
#include "core/dialog/dialog.h"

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
    unsigned idle_for;   /* These verbs accept it, but it does nothing, so their
                            --help omits it. */
    const char *excludes; /* the name of another option, or NULL */
};

/*
 * A reader takes a void pointer, so each one has a typedef, named after it, for
 * the type that it stores. This gives the offset of a member, and compiles only
 * if the member has that type.
 */
#define FIELD_FOR(reader, type, member)                                        \
    _Generic(((type *)NULL)->member, reader##_field : offsetof(type, member))
/* In a row, this makes an option with no value set a bool in `type`. */
#define SETS(type, member)                                                     \
    .read = read_switch, .field = FIELD_FOR(read_switch, type, member)
/* In a row, this makes `reader` store the option's value in a member of `type`.
 */
#define READS(type, name, reader, member)                                      \
    .value = (name), .read = (reader), .field = FIELD_FOR(reader, type, member)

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

/* The readers that several tables share are in values.c. */

typedef bool read_switch_field;
value_reader read_switch;
typedef const char *read_string_field;
value_reader read_string;
/* This undoes the escapes, and refuses an empty text. */
typedef struct text read_text_field;
value_reader read_text;
/* This adds one such text to a list. */
typedef struct texts read_texts_field;
value_reader read_texts;
/* This adds a CR, unless the text ends in \c. */
typedef struct text read_typed_line_field;
value_reader read_typed_line;
/* A size may end in k, M or G. */
typedef uint64_t read_size_field;
value_reader read_size;
typedef enum parity read_parity_field;
value_reader read_parity;
typedef uint32_t read_rate_field;
value_reader read_rate;
/* This takes up to a day. */
typedef micros read_seconds_field;
value_reader read_seconds;
/* This takes 0 to mean for ever. */
typedef micros read_wait_field;
value_reader read_wait;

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
