/*
 * Declares the helpers that are shared by the source, which reads the files to
 * send, and the sink, which stores the files received.
 */
#ifndef FILE_FILE_H
#define FILE_FILE_H

#include <sys/stat.h>

#include "core/files.h"
#include "core/settings.h"
#include "file/options.h"
#include "problem.h"

struct file_context {
    const struct file_options *options;
    const struct settings *settings;
    struct problem *problem;
};

/* Returns whether the path names a descriptor, like /dev/stdin or /dev/fd/3. */
bool file_names_descriptor(const char *path);
const char *file_base_name(const char *path);
bool file_is_same(const struct stat *a, const struct stat *b);
/* Returns whether both are the same file, with the same size and mtime. */
bool file_is_unchanged(const struct stat *before, const struct stat *now);
/*
 * Computes the CRC-32 of `length` bytes, starting at `offset`. Returns false if
 * they cannot be read.
 */
bool file_crc(int fd, off_t offset, uint64_t length, uint32_t *crc);
/*
 * Returns true if fd is not a tty. For a tty it sets a problem that includes a
 * hint, and returns false.
 */
bool file_check_not_tty(const struct file_context *context, int fd,
                        const char *path);
/*
 * Waits until a pipe can be read or written. It fails after stall_limit(),
 * since the other side of a transfer has probably given up by then.
 */
bool file_await(const struct file_context *context, int fd, bool writing,
                const char *path);
/*
 * Waits briefly for a pipe to have data, and sets `is_ready` if it has. It
 * fails once the pipe has been idle for as long as file_await() would wait.
 */
bool file_poll(const struct file_context *context, int fd, const char *path,
               micros idle_since, bool *is_ready);

#endif
