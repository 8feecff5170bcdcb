/*
 * Counts how the runs of a sweep ended, for one row of tests/results.txt.
 *
 * A grade depends only on the file and the exit status. Unlike the verdicts of
 * sweep and foreign, it makes no allowance for a device's known faults.
 */
#ifndef TESTS_TALLY_H
#define TESTS_TALLY_H

#include <stdbool.h>
#include <stdint.h>

#include "core/result.h"

/* Of the grades that are possible for the same file, a later one is worse. */
enum grade {
    GRADE_DELIVERED,    /* The file is whole, and the status is 0. */
    GRADE_WHOLE_6,      /* The file is whole, and the status is 6. */
    GRADE_FAILED,       /* The file is not whole, and the status says so. */
    GRADE_FAILED_WHOLE, /* The file is whole, but the status is a failure. */
    GRADE_WRONG_6,      /* The file is not whole, and the status is 6. */
    GRADE_WRONG_0,      /* The file is not whole, and the status is 0. */
    GRADE_COUNT
};

struct tally {
    uint64_t counts[GRADE_COUNT];
};

enum grade grade_of(bool whole, enum status status);
/* Counts a run. With LIST in the environment, it also prints its grade. */
void tally_add(struct tally *tally, uint64_t run, enum grade grade);
/* Prints "tally" and then the columns of the row, in the table's order. */
void tally_print(const struct tally *tally);

#endif
