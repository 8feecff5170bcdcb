/*
 * A party is the product's real sender or receiver, run inside a test program.
 * Its files are not on disk: their contents come from a fixed pattern of bytes.
 */
#ifndef TESTS_PARTY_H
#define TESTS_PARTY_H

#include "cli/verbs.h"
#include "core/xmodem/block.h"
#include "job/report.h"
#include "report/trace.h"

enum {
    PARTY_FILES_MAX = 4,
    /*
     * The size is a prime, so that the pattern does not repeat in step with the
     * blocks.
     */
    PATTERN_SIZE = 65521
};

struct files {
    size_t count;
    uint64_t sizes[PARTY_FILES_MAX];
    size_t start; /* Each file begins at this offset in the pattern. */
};

struct party {
    struct command command;
    struct step *transfer; /* This is the command's last step. */
    struct files files;
    struct observer observer;
    /* Each step is reported here, unless this is NULL. */
    struct report *report;
    /* The report takes the device's text from here. */
    struct device_text *text;
    /* Once started, this trace records the same events as the report. */
    struct trace trace;
    const struct link *link;
    /* The party closes the line when it exits. */
    bool closes;

    enum result result;
    size_t opened, committed; /* These count files. */
    uint64_t offset;          /* This is the position in the current file. */
    /* The receiver stored a wrong byte, a short file or an extra file. */
    bool wrong;
    char name[DATA_LARGE];
    struct stored stored;
};

/*
 * Returns the pattern. It is random, except for a 1K block of zeros at ZEROS_AT
 * and a NUL at NUL_AT. That NUL starts block 256, whose number wraps to 0, so
 * the block looks like the header that closes a batch.
 */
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
 * Prepares the party to run `command`, which is either an xmodem command line
 * without the program's name or operands, or "run" and the text of a script.
 * The caller must zero the party before its first use.
 */
void party_init(struct party *party, const char *command,
                const struct files *files);
/*
 * Makes the party print the product's usual messages. Only one party can do so
 * at a time, because the buffers are static.
 */
void party_report_to(struct party *party, struct report *report,
                     struct console *console);
/* Finishes the report that party_report_to() began, and the trace. */
void party_conclude(struct party *party, uint32_t baud, micros now);
/* Runs the party's command. This can be used as sim_end.run. */
bool party_run(void *context, const struct link *link);
/*
 * Returns whether a receiver has every byte, even if it has not committed the
 * last file.
 */
bool party_has_all(const struct party *party);

#endif
