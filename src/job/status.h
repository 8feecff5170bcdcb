/* Exit statuses. Scripts depend on these numbers. */
#ifndef JOB_STATUS_H
#define JOB_STATUS_H

#include "core/result.h"
#include "problem.h"

enum status {
    STATUS_OK = 0,
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,
    STATUS_IO = 3,
    STATUS_NO_PEER = 4,
    STATUS_CANCELLED = 5,
    STATUS_UNCONFIRMED = 6,
    STATUS_UNEXPECTED = 7
};

static inline enum status status_of(enum result result)
{
    switch (result) {
    case RESULT_OK:
        return STATUS_OK;
    case RESULT_FILE:
    case RESULT_SKIPPED_HERE:
    case RESULT_LINE_FAILED:
        return STATUS_IO;
    case RESULT_NO_PEER:
    case RESULT_SAME_ROLE:
        return STATUS_NO_PEER;
    case RESULT_CANCELLED:
    case RESULT_SKIPPED_THERE:
        return STATUS_CANCELLED;
    case RESULT_UNCONFIRMED:
    case RESULT_BATCH_UNCLOSED:
    case RESULT_SPARE_ACKS:
        return STATUS_UNCONFIRMED;
    case RESULT_TEXT_MISSING:
    case RESULT_TEXT_UNWANTED:
        return STATUS_UNEXPECTED;
    default:
        return STATUS_FAILED;
    }
}

static inline enum status status_of_problem(const struct problem *problem)
{
    return problem->misuse ? STATUS_USAGE : STATUS_IO;
}

#endif
