/* Grades the runs of a sweep, and prints their counts for results.sh. */
#include "sim/tally.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const grade_names[GRADE_COUNT] = {
    [GRADE_DELIVERED] = "delivered", [GRADE_WHOLE_6] = "whole-6",
    [GRADE_FAILED] = "failed",       [GRADE_FAILED_WHOLE] = "failed-whole",
    [GRADE_WRONG_6] = "wrong-6",     [GRADE_WRONG_0] = "wrong-0"};

enum grade grade_of(bool whole, enum status status)
{
    if (status == STATUS_OK)
        return whole ? GRADE_DELIVERED : GRADE_WRONG_0;
    if (status == STATUS_UNCONFIRMED)
        return whole ? GRADE_WHOLE_6 : GRADE_WRONG_6;
    return whole ? GRADE_FAILED_WHOLE : GRADE_FAILED;
}

void tally_add(struct tally *tally, uint64_t run, enum grade grade)
{
    tally->counts[grade]++;
    if (getenv("LIST") != NULL)
        printf("run %" PRIu64 " %s\n", run, grade_names[grade]);
}

void tally_print(const struct tally *tally)
{
    uint64_t runs = 0;

    for (int grade = 0; grade < GRADE_COUNT; grade++)
        runs += tally->counts[grade];
    printf("tally %" PRIu64, runs);
    /* GRADE_FAILED has no column, since it accounts for the remaining runs. */
    for (int grade = 0; grade < GRADE_COUNT; grade++)
        if (grade != GRADE_FAILED)
            printf(" %" PRIu64, tally->counts[grade]);
    printf("\n");
}
