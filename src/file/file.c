#include "file/file.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "core/crc.h"
#include "line/wait.h"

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

bool file_refuse_tty(const struct file_context *context, int fd,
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

bool file_await(const struct file_context *context, int fd, bool writing,
                const char *path)
{
    const micros limit = stall_limit(context->settings);
    const enum link_status status = wait_for(fd, writing, clock_now() + limit);

    if (status == LINK_OK)
        return true;
    if (status == LINK_TIMEOUT)
        return problem_set(context->problem, "%s: stalled for %" PRId64 " s",
                           path, limit / SECOND);
    if (status == LINK_INTERRUPTED)
        errno = EINTR;
    return problem_errno(context->problem, path);
}
