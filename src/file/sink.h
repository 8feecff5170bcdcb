/* Takes received data through --strip and --text to its target on disk. */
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
    uint64_t size; /* that the file is to have */
    struct resume resume;
    struct identity *batch_files; /* the files that this batch has stored */
    size_t batch_file_count;
    struct cpm_text text;
    struct stored stored; /* once a file is committed */
    bool strip;
    uint64_t held_pads; /* padding, unless more data follows */
};

void sink_init(struct file_sink *sink, const struct file_context *context);
struct sink sink_interface(struct file_sink *sink);
/* Before the line is opened: opens the file, or checks the batch's folder. */
bool sink_check(struct file_sink *sink);
/* Returns the part file that an unfinished transfer has left, or NULL. */
const char *sink_close(struct file_sink *sink);

#endif
