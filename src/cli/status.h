/* Exit statuses. Scripts depend on these numbers. */
#ifndef CLI_STATUS_H
#define CLI_STATUS_H

#include "core/transfer.h"

enum status {
    STATUS_OK = 0,
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,
    STATUS_IO = 3,
    STATUS_NO_PEER = 4,
    STATUS_CANCELLED = 5,
    STATUS_UNCONFIRMED = 6
};

static inline enum status status_of(enum outcome outcome)
{
    switch (outcome) {
    case OUTCOME_OK:
        return STATUS_OK;
    case OUTCOME_FILE:
    case OUTCOME_LINE_FAILED:
        return STATUS_IO;
    case OUTCOME_NO_PEER:
        return STATUS_NO_PEER;
    case OUTCOME_CANCELLED:
        return STATUS_CANCELLED;
    case OUTCOME_UNCONFIRMED:
        return STATUS_UNCONFIRMED;
    default:
        return STATUS_FAILED;
    }
}

#endif
