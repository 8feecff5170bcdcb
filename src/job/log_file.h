/*
 * Opens the file of --trace or --json, unless writing to it would destroy
 * another file or disturb the transfer.
 */
#ifndef JOB_LOG_FILE_H
#define JOB_LOG_FILE_H

#include "plan.h"
#include "problem.h"

struct log_request {
    const char *path;
    /* Messages call the option by this name, such as "--trace". */
    const char *option;
    /* Messages call the log by this noun, such as "trace". */
    const char *noun;
    /* A path of "-" stands for this descriptor. */
    int dash_fd;
    /* Every log of this kind begins with this text. */
    const char *signature;
    /*
     * The file is opened without blocking, and a FIFO that has no reader yet is
     * not an error.
     */
    bool never_blocks;

    /*
     * The log must not be the job's other log or its part file. Either path may
     * be NULL.
     */
    const char *other_log, *part;
    /*
     * The script could not be loaded completely, so it may name files that the
     * plan does not list.
     */
    bool plan_is_partial;
};

/*
 * Opens the log, and stores its descriptor in `fd`. With never_blocks, a FIFO
 * that has no reader yet counts as a success, and `fd` is set to -1.
 */
bool log_file_open(const struct plan *plan, const struct log_request *request,
                   int *fd, struct problem *problem);

#endif
