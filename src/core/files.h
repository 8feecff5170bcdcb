/* The files of a transfer, as the core sees them. */
#ifndef CORE_FILES_H
#define CORE_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIZE_UNKNOWN UINT64_MAX

enum {
    FILE_NAME_SIZE = 1024 /* holds any name that a header can */
};

struct file_info {
    const char *name;
    uint64_t size;
    int64_t mtime; /* seconds since 1970; 0 if unknown */
    uint32_t mode; /* 0 if unknown */
    /* A sender may ask for more care than the user has, never for less. */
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
    /* Moves on to the next file. Its name lasts until the next call. */
    enum source_status (*next)(void *context, struct file_info *file);
    /* Gives fewer than `wanted` bytes only at the end of the file. */
    bool (*read)(void *context, uint8_t *bytes, size_t wanted, size_t *got);
    /*
     * Gives what there is now, which from a pipe may be nothing, and says
     * whether the file has ended. It waits only briefly. Only paste needs it.
     */
    bool (*read_some)(void *context, uint8_t *bytes, size_t wanted, size_t *got,
                      bool *ended);
    /* To a position inside the file. Only ZMODEM needs it. */
    bool (*seek)(void *context, uint64_t position);
};

enum sink_status {
    SINK_OPENED,
    SINK_DECLINED, /* by somebody's choice, so ZMODEM goes on to the next */
    SINK_FAILED
};

struct sink {
    void *context;
    /* In a batch the name is one harmless path component; otherwise NULL. */
    enum sink_status (*open)(void *context, const struct file_info *file);
    bool (*write)(void *context, const uint8_t *bytes, size_t length);
    /* The file is whole. The last ACK goes out only if this succeeds. */
    bool (*commit)(void *context);
    /* Each call finds another part file to resume from: its length, or 0. */
    uint64_t (*find_start)(void *context, uint32_t *crc32);
    /* Goes on from that one. */
    bool (*resume)(void *context, uint64_t *position);
    /*
     * After the attempt to resume, this says whether the file may be stored. If
     * it may not, the sink has closed it, and knows why.
     */
    bool (*may_store)(void *context);
    /* This says whether a commit would replace a file that is not empty. */
    bool (*replaces_contents)(void *context);
};

#endif
