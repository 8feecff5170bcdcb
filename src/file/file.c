/*
 * Helpers for the source and the sink: they examine paths, compare files,
 * compute a file's CRC, and wait for pipes.
 */
#include "file/file.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "core/crc.h"
#include "line/wait.h"

/* A paste waits this long for its pipe before it reads the device again. */
#define POLL_TIME (20 * MILLISECOND)

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

bool file_names_descriptor(const char *path)
{
    return strncmp(path, "/dev/std", strlen("/dev/std")) == 0 ||
           strstr(path, "/dev/fd/") == path ||
           strstr(path, "/proc/self/fd/") == path;
}

const char *file_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash == NULL ? path : slash + 1;
}

bool file_is_same(const struct stat *a, const struct stat *b)
{
    /* NetBSD and OpenBSD give every pipe the inode number 0. */
    if (S_ISFIFO(a->st_mode) && a->st_ino == 0)
        return false;
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool file_is_unchanged(const struct stat *before, const struct stat *now)
{
    return file_is_same(before, now) && before->st_size == now->st_size &&
           before->st_mtim.tv_sec == now->st_mtim.tv_sec &&
           before->st_mtim.tv_nsec == now->st_mtim.tv_nsec;
}

bool file_crc(int fd, off_t offset, uint64_t length, uint32_t *crc)
{
    uint8_t chunk[16384];

    for (*crc = 0; length > 0;) {
        const ssize_t got =
            pread(fd, chunk, least(length, sizeof chunk), offset);

        if (got <= 0)
            return false;
        *crc = crc32(*crc, chunk, (size_t)got);
        offset += got;
        length -= (uint64_t)got;
    }
    return true;
}

bool file_check_not_tty(const struct file_context *context, int fd,
                        const char *path)
{
    if (!isatty(fd))
        return true;
    if (fd <= STDOUT_FILENO)
        return problem_misuse(context->problem,
                              "%s: a terminal; use a pipe or name a FILE",
                              path);
    return problem_misuse(context->problem, "%s: a tty, not a file; %s", path,
                          context->options->tty_hint);
}

/* Describes why a wait for a pipe has failed, and returns false. */
static bool fail_wait(const struct file_context *context,
                      enum link_status status, const char *path)
{
    if (status == LINK_TIMEOUT)
        return problem_set(context->problem, "%s: stalled for %" PRId64 " s",
                           path, stall_limit(context->settings) / SECOND);
    if (status == LINK_INTERRUPTED)
        errno = EINTR;
    return problem_errno(context->problem, path);
}

bool file_await(const struct file_context *context, int fd, bool writing,
                const char *path)
{
    const enum link_status status =
        wait_for(fd, writing, clock_now() + stall_limit(context->settings));

    return status == LINK_OK || fail_wait(context, status, path);
}

bool file_poll(const struct file_context *context, int fd, const char *path,
               micros idle_since, bool *is_ready)
{
    const enum link_status status =
        wait_for(fd, false, clock_now() + POLL_TIME);

    *is_ready = status == LINK_OK;
    return *is_ready ||
           (status == LINK_TIMEOUT &&
            clock_now() < idle_since + stall_limit(context->settings)) ||
           fail_wait(context, status, path);
}
