/* What the source and the sink have in common. */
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

/* As /dev/stdin and /dev/fd/3 do. */
bool file_names_descriptor(const char *path);
const char *file_base_name(const char *path);
bool file_is_same(const struct stat *a, const struct stat *b);
/* The same file, with the same size and the same time of its last write. */
bool file_is_unchanged(const struct stat *before, const struct stat *now);
/* Of `length` bytes from `offset` on. Returns false if they cannot be read. */
bool file_crc(int fd, off_t offset, uint64_t length, uint32_t *crc);
/* Fails, with a hint, if fd is a tty. */
bool file_refuse_tty(const struct file_context *context, int fd,
                     const char *path);
/* Waits for a pipe no longer than the other side would wait for us. */
bool file_await(const struct file_context *context, int fd, bool writing,
                const char *path);
/*
 * Waits only briefly for a pipe to have data. It fails once the pipe has been
 * idle for as long as file_await would wait.
 */
bool file_poll(const struct file_context *context, int fd, const char *path,
               micros idle_since, bool *is_ready);

#endif
