/* The real sender or receiver, on files that exist only as a pattern. */
#ifndef TESTS_PARTY_H
#define TESTS_PARTY_H

#include "cli/verbs.h"
#include "core/xmodem/block.h"
#include "job/report.h"
#include "report/trace.h"

enum {
    PARTY_FILES_MAX = 4,
    PATTERN_SIZE = 65521 /* a prime, so that no block repeats in place */
};

struct files {
    size_t count;
    uint64_t sizes[PARTY_FILES_MAX];
    size_t start; /* where in the pattern they begin */
};

struct party {
    struct command command;
    struct step *transfer; /* the last of its steps */
    struct files files;
    struct observer observer;
    struct report *report;    /* or NULL; told of each step */
    struct device_text *text; /* that the report reads */
    struct trace trace;       /* that goes with the report, once started */
    const struct link *link;
    bool closes; /* the line, as it leaves */

    enum result result;
    size_t opened, committed;
    uint64_t offset; /* in the current file */
    bool wrong;      /* it stored a wrong byte, or committed too few */
    char name[DATA_LARGE];
    struct stored stored;
};

/* Random, but for a 1K block of zeros at ZEROS_AT and a NUL at NUL_AT. */
const uint8_t *pattern(void);
enum {
    ZEROS_AT = 60000,
    NUL_AT = 255 * DATA_SMALL
};
/* Makes the pattern begin with a file's bytes, and returns how many. */
size_t pattern_load(const char *path);
void pattern_begin_with(struct text text);
/* Replaces the pattern with the lines of a shell script. */
void pattern_make_script(void);

/*
 * `command` is an xmodem command line without the program or operands, or "run"
 * and the text of a script. Zero the party before its first use.
 */
void party_init(struct party *party, const char *command,
                const struct files *files);
/* For one party at a time. */
void party_report_to(struct party *party, struct report *report,
                     struct console *console);
/* Ends that report, and the trace. */
void party_conclude(struct party *party, uint32_t baud, micros now);
/* For sim_end.run. */
bool party_run(void *context, const struct link *link);
/* Whether a receiver holds every byte, committed or not. */
bool party_has_all(const struct party *party);

#endif
