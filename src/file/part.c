/* Names, creates, locks, renames and deletes part files; see part.h. */
#include "file/part.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/encoding.h"

enum {
    COMPONENT_MAX = 255
};

bool add_suffix(char out[PATH_MAX], const char *path, const char *suffix)
{
    const size_t folder = (size_t)(file_base_name(path) - path);
    const size_t limit = folder + COMPONENT_MAX - strlen(suffix);
    size_t length = strlen(path);

    if (length > limit) {
        length = limit;
        while (length > folder && utf8_continues((uint8_t)path[length]))
            length--;
    }
    errno = ENAMETOOLONG;
    return length + strlen(suffix) < PATH_MAX &&
           snprintf(out, PATH_MAX, "%.*s%s", (int)length, path, suffix) > 0;
}

bool part_name(char out[PATH_MAX], const char *path, unsigned number)
{
    char suffix[32] = ".part";

    if (number > 0)
        (void)snprintf(suffix, sizeof suffix, ".part.%u", number);
    return add_suffix(out, path, suffix);
}

bool part_lock(int fd)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

bool part_create(struct part *part, const char *path, mode_t mode,
                 struct problem *problem)
{
    char name[PATH_MAX];

    for (unsigned n = 0; n < NUMBERED_NAMES; n++) {
        if (!part_name(name, path, n))
            return problem_errno(problem, path);
        errno = EEXIST;
        if (strcmp(name, path) != 0)
            part->fd = open(name, O_RDWR | O_CREAT | O_EXCL, mode);
        if (part->fd >= 0) {
            /* No other run resumes from an empty file, so the lock is free. */
            (void)part_lock(part->fd);
            memcpy(part->path, name, sizeof name);
            return true;
        }
        if (errno != EEXIST)
            break;
    }
    return problem_errno(problem, errno == ENOENT ? path : name);
}

bool part_is_in_place(const struct part *part)
{
    struct stat ours;
    struct stat named;

    return fstat(part->fd, &ours) == 0 && lstat(part->path, &named) == 0 &&
           file_is_same(&ours, &named);
}

/* link() is the only portable way to take a name without replacing a file. */
bool part_rename(struct part *part, const char *path, bool replace)
{
    struct stat unused;

    if (!replace && link(part->path, path) == 0)
        return part_delete(part);
    if (!replace && lstat(path, &unused) == 0) {
        errno = EEXIST;
        return false;
    }
    if (rename(part->path, path) != 0)
        return false;
    part->path[0] = '\0';
    return true;
}

bool part_delete(struct part *part)
{
    if (part_is_in_place(part) && unlink(part->path) != 0)
        return false;
    part->path[0] = '\0';
    return true;
}
