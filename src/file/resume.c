/*
 * Finds the files from which a transfer could resume, longest first, and
 * continues from the one that matches the sender's file.
 */
#include "file/resume.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum {
    /* This many part file names are tried, as well as the final name. */
    PARTS_TRIED = 31
};

void resume_close(struct resume *resume)
{
    if (resume->found.fd >= 0)
        (void)close(resume->found.fd);
    resume->found.fd = -1;
}

void resume_skip_parts(struct resume *resume)
{
    resume->tried |= ((uint32_t)1 << PARTS_TRIED) - 1;
}

static bool get_name(char name[PATH_MAX], const struct target *target,
                     unsigned index)
{
    if (index < PARTS_TRIED)
        return part_name(name, target->path, index);
    memcpy(name, target->path, PATH_MAX);
    return target->context->options->resume_in_place;
}

static bool find_longest(struct resume *resume, const struct target *target,
                         uint64_t size)
{
    uint32_t best = 0;
    char name[PATH_MAX];
    struct stat info;

    resume->info.st_size = 0;
    for (unsigned i = 0; i <= PARTS_TRIED; i++) {
        /*
         * Links are refused, because the new data would also change some other
         * file.
         */
        if ((resume->tried >> i & 1) != 0 || !get_name(name, target, i) ||
            lstat(name, &info) != 0 || !S_ISREG(info.st_mode) ||
            (info.st_nlink != 1 && i < PARTS_TRIED) ||
            (uint64_t)info.st_size > size ||
            info.st_size <= resume->info.st_size)
            continue;
        best = (uint32_t)1 << i;
        resume->info = info;
        memcpy(resume->found.path, name, sizeof name);
    }
    resume->tried |= best;
    return best != 0;
}

static bool is_final(const struct resume *resume, const struct target *target)
{
    return strcmp(resume->found.path, target->path) == 0;
}

/*
 * Returns the position to resume from. Some senders abort when asked to start
 * at the very end, so the last byte is always requested again.
 */
static uint64_t start_at(const struct resume *resume, uint64_t size)
{
    const uint64_t length = (uint64_t)resume->info.st_size;

    return length < size ? length : size - 1;
}

bool resume_find(struct resume *resume, const struct target *target,
                 uint64_t size, uint32_t *crc)
{
    struct part *found = &resume->found;

    if (size == SIZE_UNKNOWN || target->part.path[0] == '\0')
        return false;
    for (resume_close(resume); find_longest(resume, target, size);
         resume_close(resume)) {
        /*
         * A file under its final name may be replaced only if all of it
         * matches.
         */
        resume->length = is_final(resume, target)
                             ? (uint64_t)resume->info.st_size
                             : start_at(resume, size);
        found->fd = open(found->path, O_RDWR | O_NOFOLLOW | O_NONBLOCK);
        if (resume->length > 0 && found->fd >= 0 && part_lock(found->fd) &&
            file_crc(found->fd, 0, resume->length, crc))
            return true;
    }
    return false;
}

bool resume_take(struct resume *resume, struct target *target, uint64_t size)
{
    struct problem *problem = target->context->problem;
    const struct part found = resume->found;
    const uint64_t start = start_at(resume, size);
    struct stat now;
    struct stat fresh;

    if (fstat(found.fd, &now) != 0 || fstat(target->part.fd, &fresh) != 0 ||
        lseek(found.fd, (off_t)start, SEEK_SET) < 0)
        return problem_errno(problem, found.path);
    if (!file_is_unchanged(&resume->info, &now))
        return problem_set(problem, "%s: it changed while it was checked",
                           found.path);
    /*
     * A file under its final name is copied, so that it stays intact until the
     * new file is complete.
     */
    if (is_final(resume, target))
        return target_copy(target, found.fd, start);
    /* A failure is ignored, because FAT has no modes. */
    (void)fchmod(found.fd, fresh.st_mode & 0777);
    resume->found.fd = -1;
    target_adopt(target, &found, start);
    return true;
}
