#include "file/resume.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "core/crc.h"

static bool read_crc(int fd, uint64_t length, uint32_t *crc)
{
    uint8_t chunk[16384];

    for (*crc = 0; length > 0;) {
        const ssize_t got = read(
            fd, chunk, length < sizeof chunk ? (size_t)length : sizeof chunk);

        if (got <= 0)
            return false;
        *crc = crc32(*crc, chunk, (size_t)got);
        length -= (uint64_t)got;
    }
    return true;
}

uint64_t resume_find(struct resume *resume, const struct target *target,
                     uint64_t size, uint32_t *crc)
{
    const struct stat *found = &resume->found;

    /* Through a link, the new data would land in some other file too. */
    if (size == SIZE_UNKNOWN || size == 0 || target->part[0] == '\0' ||
        !target_first_part(target, resume->part) ||
        lstat(resume->part, &resume->found) != 0 || !S_ISREG(found->st_mode) ||
        found->st_nlink != 1 || (uint64_t)found->st_size > size)
        return 0;
    const int fd = open(resume->part, O_RDWR | O_NOFOLLOW | O_NONBLOCK);

    /* Some senders abort when asked to start at the very end. */
    resume->length =
        (uint64_t)found->st_size < size ? (uint64_t)found->st_size : size - 1;
    if (fd < 0)
        return 0;
    const bool readable = read_crc(fd, resume->length, crc);

    (void)close(fd);
    return readable ? resume->length : 0;
}

bool resume_take(const struct resume *resume, struct target *target)
{
    struct problem *problem = target->context->problem;
    const int fd = open(resume->part, O_WRONLY | O_NOFOLLOW | O_NONBLOCK);
    struct stat now = {0};
    struct stat fresh = {0};

    if (fd < 0)
        return problem_errno(problem, resume->part);
    bool usable = (fstat(fd, &now) == 0 && fstat(target->fd, &fresh) == 0 &&
                   lseek(fd, (off_t)resume->length, SEEK_SET) >= 0) ||
                  problem_errno(problem, resume->part);

    if (usable && (now.st_ino != resume->found.st_ino ||
                   now.st_size != resume->found.st_size))
        usable = problem_set(problem, "%s: it changed while it was checked",
                             resume->part);
    if (!usable) {
        (void)close(fd);
        return false;
    }
    /* FAT has no modes, which is not fatal. */
    (void)fchmod(fd, fresh.st_mode & 0777);
    (void)target_abandon(target);
    target->fd = fd;
    target->written = resume->length;
    memcpy(target->part, resume->part, sizeof target->part);
    return true;
}
