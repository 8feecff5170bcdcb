/*
 * The sink takes the data that a protocol receives, applies --strip and --text,
 * and writes the result to a target on disk.
 */
#ifndef FILE_SINK_H
#define FILE_SINK_H

#include "file/resume.h"
#include "file/text.h"

struct identity {
    dev_t device;
    ino_t inode;
};

struct file_sink {
    struct file_context context;
    struct target target;
    /* The sender has announced this size, or it is SIZE_UNKNOWN. */
    uint64_t size;
    struct resume resume;
    /* This array identifies the files that the batch has stored so far. */
    struct identity *batch_files;
    size_t batch_file_count;
    struct cpm_text text;
    /* This record is valid once a file has been committed. */
    struct stored stored;
    bool strip;
    /*
     * This many pad bytes are being held back. They are written if more data
     * follows, and dropped if the file ends.
     */
    uint64_t held_pads;
};

void sink_init(struct file_sink *sink, const struct file_context *context);
struct sink sink_interface(struct file_sink *sink);
/*
 * Opens the output file, or checks the folder for a batch. Call it before the
 * line is opened.
 */
bool sink_check(struct file_sink *sink);
/*
 * Closes the sink. Returns the path of the part file that an unfinished
 * transfer has left, or NULL.
 */
const char *sink_close(struct file_sink *sink);

#endif
