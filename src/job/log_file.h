/* Opens the file of --trace or --json, unless writing it would do harm. */
#ifndef JOB_LOG_FILE_H
#define JOB_LOG_FILE_H

#include "plan.h"
#include "problem.h"

struct log_request {
    const char *path;
    const char *option; /* Messages name it by this, as in "--trace". */
    const char *noun;   /* They call its contents this, as in "trace". */
    int dash_fd;        /* A path of "-" means this descriptor. */
    const char *start;  /* An earlier log of this kind begins with this text. */
    bool never_blocks;  /* A FIFO that has no reader yet is then no error. */

    /* The log must be none of these files, each of which may be NULL. */
    const char *other_log, *part;
    /* A script could not be read whole, so it may name any file. */
    bool plan_is_partial;
};

/* Sets `fd`, which is -1 for a FIFO that has yet to get its reader. */
bool log_file_open(const struct plan *plan, const struct log_request *request,
                   int *fd, struct problem *problem);

#endif
