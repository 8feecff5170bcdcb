/*
 * Defines the callbacks through which the core reads files (a source) and
 * writes them (a sink), since the core does no I/O of its own.
 */
#ifndef CORE_FILES_H
#define CORE_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIZE_UNKNOWN UINT64_MAX

enum {
    /* Any name that a header can carry fits in this size. */
    FILE_NAME_SIZE = 1024
};

struct file_info {
    const char *name;
    uint64_t size;
    int64_t mtime; /* The time is in seconds since 1970, or 0 if unknown. */
    uint32_t mode; /* The mode is 0 if unknown. */
    /*
     * With these flags a ZMODEM sender restricts when its file is stored. A
     * sender can add to the user's restrictions, but can never lift them.
     */
    bool only_if_absent, only_if_present;
    bool came_by_zmodem;
};

enum source_status {
    SOURCE_OPENED,
    SOURCE_EXHAUSTED,
    SOURCE_FAILED
};

struct source {
    void *context;
    /* Opens the next file. Its name stays valid until the next call. */
    enum source_status (*next)(void *context, struct file_info *file);
    /* Reads `wanted` bytes, or fewer only at the end of the file. */
    bool (*read)(void *context, uint8_t *bytes, size_t wanted, size_t *got);
    /*
     * Reads the bytes that are available now, which from a pipe may be none,
     * and sets *ended at the end of the file. It waits only briefly. Only paste
     * needs this function.
     */
    bool (*read_some)(void *context, uint8_t *bytes, size_t wanted, size_t *got,
                      bool *ended);
    /* Moves to a position inside the file. Only ZMODEM needs this function. */
    bool (*seek)(void *context, uint64_t position);
};

enum sink_status {
    SINK_OPENED,
    /*
     * The user's or the sender's options rule this file out. That is no error,
     * so ZMODEM goes on to the next file.
     */
    SINK_DECLINED,
    SINK_FAILED
};

struct sink {
    void *context;
    /*
     * Opens a file for writing. In a batch, file->name is a single, safe path
     * component; otherwise it is NULL.
     */
    enum sink_status (*open)(void *context, const struct file_info *file);
    bool (*write)(void *context, const uint8_t *bytes, size_t length);
    /*
     * Makes the complete file permanent. The last ACK is sent only if this
     * succeeds.
     */
    bool (*commit)(void *context);
    /*
     * Finds the next part file that the transfer could resume from. Returns its
     * length and sets *crc32, or returns 0 if there are no more.
     */
    uint64_t (*next_resume_candidate)(void *context, uint32_t *crc32);
    /*
     * Continues the part file that was found last, and sets *position to its
     * end.
     */
    bool (*resume)(void *context, uint64_t *position);
    /*
     * Returns whether the file may be stored, once resuming has been tried. If
     * not, the sink has closed the file and recorded the reason.
     */
    bool (*may_store)(void *context);
    /* Returns whether a commit would replace a file that is not empty. */
    bool (*replaces_contents)(void *context);
};

#endif
