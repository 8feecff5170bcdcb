/*
 * Writes the file of --json. The program that reads it may be slow, or may not
 * have opened its FIFO yet, and neither case must delay a transfer. Output that
 * cannot be written at once is therefore queued, and the job waits for the
 * reader only after it has closed the line.
 */
#ifndef JOB_JSON_FILE_H
#define JOB_JSON_FILE_H

#include "report/json.h"

struct json_file {
    const char *path;
    /* The descriptor is -1 until a FIFO has a reader. */
    int fd;
    /* Some of the output has been lost. */
    bool has_failed;
    uint8_t *queue;
    size_t queued, capacity;
};

/*
 * Initialises `file`, and returns the output that json_start() needs. `fd`
 * comes from log_file_open(), and so may be -1.
 */
struct json_output json_file_start(struct json_file *file, const char *path,
                                   int fd);
/*
 * Waits until the reader has taken all the queued output, or has taken nothing
 * for `timeout`, and then closes the file. Returns false if any of the output
 * has been lost.
 */
bool json_file_finish(struct json_file *file, micros timeout);

#endif
