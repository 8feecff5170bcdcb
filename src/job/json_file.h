/*
 * The file of --json. Its reader may be slow, or may not have opened its FIFO
 * yet, and neither must hold up a transfer. So what cannot be written at once
 * is queued, and the job waits for the reader only after it has closed the
 * line.
 */
#ifndef JOB_JSON_FILE_H
#define JOB_JSON_FILE_H

#include "report/json.h"

struct json_file {
    const char *path;
    int fd;          /* It is -1 while a FIFO has no reader. */
    bool has_failed; /* Some of the output has been lost. */
    uint8_t *queue;
    size_t queued, capacity;
};

/* `fd` comes from log_file_open(). */
struct json_output json_file_start(struct json_file *file, const char *path,
                                   int fd);
/*
 * Waits until the reader has taken everything, or has taken nothing for
 * `patience`. Returns false if any of the output has been lost.
 */
bool json_file_finish(struct json_file *file, micros patience);

#endif
