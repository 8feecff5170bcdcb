/*
 * The scanner splits a list of words into options and operands. A table
 * describes the options, and each row names a reader: a function that parses
 * the option's value and stores it in a field of the caller's struct.
 */
#ifndef CLI_SCAN_H
#define CLI_SCAN_H

#include "cli/arena.h"
#include "core/dialog/dialog.h"

#define DAY (86400 * SECOND)

/*
 * These bits describe where an option may be given. Each FOR_ bit allows it
 * with a verb, and each NOT_ bit forbids it with a protocol.
 */
enum option_scope {
    FOR_SEND = 1 << 0,
    FOR_RECEIVE = 1 << 1,
    FOR_PASTE = 1 << 2,
    FOR_CAPTURE = 1 << 3,
    FOR_RUN = 1 << 4,
    FOR_TRANSFERS = FOR_SEND | FOR_RECEIVE,
    FOR_STEPS = FOR_TRANSFERS | FOR_PASTE | FOR_CAPTURE,
    FOR_ALL = FOR_STEPS | FOR_RUN,

    /* The option may be given to run, but not to a step of the script. */
    WHOLE_JOB = 1 << 5,
    NOT_XMODEM = 1 << 6,
    NOT_YMODEM = 1 << 7,
    NOT_ZMODEM = 1 << 8
};

struct scan;

/*
 * A reader parses scan->value and stores the result in `field`. If the value is
 * invalid, the reader sets scan->problem and returns false.
 */
typedef bool value_reader(const struct scan *scan, void *field);

/* Each row of an option table describes one option. */
struct option {
    /* The letter is 0 if the option has no short form. */
    char letter;
    /* A row whose long name is NULL ends the table. */
    const char *name;
    /* The scope is a set of bits from enum option_scope. */
    unsigned scope;
    /* An option whose help is NULL is left out of --help. */
    const char *help;

    /*
     * The help and messages call the option's value by this name, such as
     * "FILE". It is NULL if the option needs no value.
     */
    const char *value;
    /* The option needs no value, but accepts a value that follows "=". */
    bool may_have_value;
    /* If the reader is NULL, the option is accepted and ignored. */
    value_reader *read;
    /* The reader stores its result at this offset into scan.target. */
    size_t field;
    /* A reader that several rows share gets the value to store from here. */
    int constant;
    /* These verbs accept the option but ignore it, so their --help omits it. */
    unsigned ignored_by;
    /* This option conflicts with the option named here, if there is one. */
    const char *excludes;
};

/*
 * A reader stores through a void pointer, which the compiler cannot check. So
 * each reader has a typedef for the type that it stores, such as
 * read_size_field for read_size. FIELD_FOR gives the offset of a member, and
 * compiles only if the member has that type.
 */
#define FIELD_FOR(reader, type, member)                                        \
    _Generic(((type *)NULL)->member, reader##_field : offsetof(type, member))
/*
 * SETS completes the row of an option that takes no value and sets a bool in
 * `type`.
 */
#define SETS(type, member)                                                     \
    .read = read_switch, .field = FIELD_FOR(read_switch, type, member)
/*
 * READS completes the row of an option whose value `reader` stores in a member
 * of `type`. The help calls that value `name`.
 */
#define READS(type, name, reader, member)                                      \
    .value = (name), .read = (reader), .field = FIELD_FOR(reader, type, member)

enum {
    /* No option table may have more rows than this. */
    OPTIONS_MAX = 128
};

/*
 * A scan holds the state of one pass over a list of words. The caller sets the
 * first group of fields, and zeroes the rest.
 */
struct scan {
    const struct option *table;
    /* The readers store the options' values in this struct. */
    void *target;
    /* An option that has none of these FOR_ bits is treated as unknown. */
    unsigned verbs;
    /* A long name may be shortened to any unambiguous prefix. */
    bool abbreviations;
    /* The list ends in NULL. The scan moves the operands to its front. */
    char **words;
    /*
     * This array flags the words that were quoted, which are never taken for
     * options. It may be NULL.
     */
    const bool *quoted;
    struct arena *arena;
    struct problem *problem;

    /* `next` indexes the next word, and `operands` counts the operands. */
    size_t next, operands;
    /* In a word such as "-abc", these letters have yet to be scanned. */
    const char *cluster;
    /* The word "--" has been seen, so all later words are operands. */
    bool options_ended;
    bool failed;
    /* Each entry records whether the option in that row has been given. */
    bool given[OPTIONS_MAX];

    /* The remaining fields describe the current option to its reader. */
    const struct option *option;
    const char *value;
    /* Error messages call the option by this name, such as "--baud". */
    char subject[32];
};

static inline bool scan_knows(const struct scan *scan,
                              const struct option *option)
{
    return (option->scope & scan->verbs) != 0;
}

/*
 * Scans up to the next option, and stores its value. Returns false at the end
 * of the words, or on an error, which also sets scan->failed.
 */
bool scan_next(struct scan *scan);
/* Scans all the remaining words. Returns false on an error. */
bool scan_all(struct scan *scan);
bool scan_was_given(const struct scan *scan, const char *name);
/*
 * Returns the first option in the table that has been given and for which
 * (scope & mask) == bits, or NULL if there is none.
 */
const struct option *scan_find_given(const struct scan *scan, unsigned mask,
                                     unsigned bits);

/* The readers that several tables share are defined in values.c. */

typedef bool read_switch_field;
value_reader read_switch;
typedef const char *read_string_field;
value_reader read_string;
/* Decodes the backslash escapes in a text, and refuses an empty text. */
typedef struct text read_text_field;
value_reader read_text;
/* Reads a text as read_text does, and appends it to a list. */
typedef struct texts read_texts_field;
value_reader read_texts;
/* Decodes the escapes in a text, and appends a CR unless it ends in \c. */
typedef struct text read_typed_line_field;
value_reader read_typed_line;
/* Reads a number of bytes, which may end in k, M or G. */
typedef uint64_t read_size_field;
value_reader read_size;
typedef enum parity read_parity_field;
value_reader read_parity;
typedef uint32_t read_rate_field;
value_reader read_rate;
/* Reads a number of seconds, up to a day. */
typedef micros read_seconds_field;
value_reader read_seconds;
/* Reads a number of seconds, up to a year, and stores 0 as FOREVER. */
typedef micros read_wait_field;
value_reader read_wait;

/*
 * Parses scan->value as a whole number from `min` to `max`, in decimal or in
 * hexadecimal after 0x. Readers are built on this function and on value_time().
 */
bool value_number(const struct scan *scan, uint64_t min, uint64_t max,
                  uint64_t *number);
/*
 * Parses scan->value as a number of `unit`s, which may have a fraction. The
 * limits and the result are in microseconds.
 */
bool value_time(const struct scan *scan, micros unit, micros min, micros max,
                micros *time);

/*
 * Returns the long name that the user probably meant by `typed`, or NULL if no
 * name is close enough. It is defined in spelling.c.
 */
const char *spelling_nearest(const struct scan *scan, const char *typed,
                             size_t length);

#endif
