#include "file/target.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define FIFO_POLL (20 * MILLISECOND)

enum {
    NUMBERED_NAMES = 1000,
    SYMLINK_HOPS = 40,
    COMPONENT_MAX = 255,
    PERMISSIONS = 0777,
    DEFAULT_MODE = 0666,
    OWNER_ONLY = 0600
};

static bool fail(const struct target *target, const char *object)
{
    return problem_errno(target->context->problem, object);
}

static bool fail_with(const struct target *target, const char *object,
                      int error)
{
    errno = error;
    return fail(target, object);
}

static bool fits(int length)
{
    return length >= 0 && length < PATH_MAX;
}

static const char *current_name(const struct target *target)
{
    return target->part[0] != '\0' ? target->part : target->path;
}

static void reset(struct target *target)
{
    *target = (struct target){.context = target->context, .fd = -1};
}

/* Shortens the last component, between characters, to make room. */
static bool add_suffix(char *out, const char *path, const char *suffix)
{
    const size_t folder = (size_t)(file_base_name(path) - path);
    const size_t limit = folder + COMPONENT_MAX - strlen(suffix);
    size_t length = strlen(path);

    if (length > limit) {
        length = limit;
        while (length > folder && ((uint8_t)path[length] & 0xc0) == 0x80)
            length--;
    }
    return fits(snprintf(out, PATH_MAX, "%.*s%s", (int)length, path, suffix));
}

bool target_first_part(const struct target *target, char part[PATH_MAX])
{
    return add_suffix(part, target->path, ".part");
}

static bool create_part(struct target *target, mode_t mode)
{
    char part[PATH_MAX];
    char suffix[32] = ".part";

    target->lent = ~mode & OWNER_ONLY;
    for (unsigned n = 1; n <= NUMBERED_NAMES; n++) {
        if (!add_suffix(part, target->path, suffix))
            return fail_with(target, target->path, ENAMETOOLONG);
        errno = EEXIST;
        if (strcmp(part, target->path) != 0)
            target->fd =
                open(part, O_WRONLY | O_CREAT | O_EXCL, mode | OWNER_ONLY);
        if (target->fd >= 0) {
            memcpy(target->part, part, sizeof part);
            return true;
        }
        if (errno != EEXIST)
            break;
        (void)snprintf(suffix, sizeof suffix, ".part.%u", n);
    }
    return fail(target, errno == ENOENT ? target->path : part);
}

static bool take_numbered_name(struct target *target)
{
    char path[PATH_MAX];
    char suffix[32];
    struct stat unused;

    for (unsigned n = 0; n < NUMBERED_NAMES; n++) {
        (void)snprintf(suffix, sizeof suffix, ".%u", n);
        if (add_suffix(path, target->path, suffix) &&
            lstat(path, &unused) != 0) {
            memcpy(target->path, path, sizeof path);
            return true;
        }
    }
    return fail_with(target, target->path, EEXIST);
}

static bool copy_old_contents(struct target *target)
{
    const int old = open(target->path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    uint8_t chunk[4096];
    ssize_t got = 0;
    bool copied = true;

    if (old < 0)
        return fail(target, target->path);
    while (copied && (got = read(old, chunk, sizeof chunk)) > 0)
        copied = target_write(target, chunk, (size_t)got);
    if (got < 0)
        copied = fail(target, target->path);
    (void)close(old);
    target->written = 0;
    return copied;
}

static bool refuse_existing(const struct target *target)
{
    return problem_set(target->context->problem, "%s: already exists%s",
                       target->path, target->context->options->force_hint);
}

/* `mode` is the one that came with the file, or 0. */
static bool open_part(struct target *target, mode_t mode)
{
    const struct file_options *options = target->context->options;
    const enum collision collision = options->collision;
    const mode_t usual =
        options->private_by_default ? OWNER_ONLY : DEFAULT_MODE;
    const mode_t new_mode = mode != 0 ? mode : usual;
    struct stat old;

    target->may_replace =
        collision == COLLISION_REPLACE || collision == COLLISION_APPEND;
    if (lstat(target->path, &old) != 0)
        return errno == ENOENT ? create_part(target, new_mode)
                               : fail(target, target->path);
    if (collision == COLLISION_NUMBER)
        return take_numbered_name(target) && create_part(target, new_mode);
    if (collision == COLLISION_REFUSE)
        return refuse_existing(target);
    if (S_ISLNK(old.st_mode) && collision == COLLISION_REPLACE)
        return create_part(target, new_mode);
    if (!S_ISREG(old.st_mode))
        return problem_set(target->context->problem,
                           "%s: exists, and is not a regular file",
                           target->path);
    if (options->heed_protection && access(target->path, W_OK) != 0)
        return fail(target, target->path);
    if (mode != 0 && collision == COLLISION_REPLACE && options->take_mode)
        return create_part(target, mode);
    if (!create_part(target, old.st_mode & PERMISSIONS))
        return false;
    /* Only root may keep the owner, and FAT has no modes: neither is fatal. */
    if (fchown(target->fd, old.st_uid, old.st_gid) != 0)
        errno = 0;
    (void)fchmod(target->fd, (old.st_mode & PERMISSIONS) | OWNER_ONLY);
    return collision != COLLISION_APPEND || copy_old_contents(target);
}

/* Unlike realpath, this also follows a link to a file not yet there. */
static bool follow_links(struct target *target)
{
    char link[PATH_MAX];

    for (unsigned hop = 0; hop < SYMLINK_HOPS; hop++) {
        const ssize_t length = readlink(target->path, link, sizeof link);

        if (length <= 0)
            return true;
        const size_t folder =
            link[0] == '/'
                ? 0
                : (size_t)(file_base_name(target->path) - target->path);

        if (folder + (size_t)length >= sizeof target->path)
            return fail_with(target, target->path, ENAMETOOLONG);
        memcpy(target->path + folder, link, (size_t)length);
        target->path[folder + (size_t)length] = '\0';
    }
    return fail_with(target, target->path, ELOOP);
}

/* A FIFO cannot be opened until its reader has come. */
static bool open_in_place(struct target *target, mode_t kind)
{
    const int flags =
        O_WRONLY | O_NOCTTY | O_NONBLOCK | (S_ISREG(kind) ? O_APPEND : 0);
    const struct file_context *context = target->context;

    for (micros waited = 0;; waited += FIFO_POLL) {
        target->fd = open(target->path, flags);
        if (target->fd >= 0)
            return file_refuse_tty(context, target->fd, target->path);
        if (!S_ISFIFO(kind) || errno != ENXIO)
            return fail(target, target->path);
        if (waited >= context->settings->wait ||
            context->wait(-1, false, FIFO_POLL) != LINK_TIMEOUT)
            return problem_set(context->problem, "%s: nothing reads this FIFO",
                               target->path);
    }
}

bool target_open_named(struct target *target, const char *path)
{
    const bool standard = file_is_standard(path);
    struct stat old;

    reset(target);
    if (!fits(snprintf(target->path, PATH_MAX, "%s",
                       standard ? "standard output" : path)))
        return fail_with(target, path, ENAMETOOLONG);
    if (standard) {
        target->fd = STDOUT_FILENO;
        target->may_block = true;
        return file_refuse_tty(target->context, target->fd, target->path);
    }
    if (stat(path, &old) == 0) {
        target->may_block = !S_ISREG(old.st_mode);
        /*
         * The file behind a descriptor is the shell's, perhaps opened with >>.
         */
        if (target->may_block || file_names_descriptor(path))
            return open_in_place(target, old.st_mode);
        /* A rename would get round the file's write protection. */
        if (access(path, W_OK) != 0)
            return fail(target, path);
    } else if (*file_base_name(path) == '\0') {
        return fail(target, path);
    }
    return follow_links(target) && open_part(target, 0);
}

bool target_open_in(struct target *target, const char *directory,
                    const struct file_info *file)
{
    reset(target);
    target->mtime = file->mtime;
    if (!fits(snprintf(target->path, PATH_MAX, "%s%s%s",
                       directory == NULL ? "" : directory,
                       directory == NULL ? "" : "/", file->name)))
        return fail_with(target, file->name, ENAMETOOLONG);
    struct stat unused;
    const bool present = lstat(target->path, &unused) == 0;

    if (present ? file->only_if_absent : file->only_if_present)
        return problem_set(
            target->context->problem,
            "%s: the sender wants it stored only if it is %sthere already",
            target->path, present ? "not " : "");
    return open_part(target, (mode_t)(file->mode & PERMISSIONS));
}

static bool write_all(struct target *target, const uint8_t *bytes,
                      size_t length)
{
    while (length > 0) {
        size_t step = length;

        if (target->may_block) {
            if (!file_await(target->context, target->fd, true, target->path))
                return false;
            /* All that a pipe is sure to take once select() says so. */
            step = length < PIPE_BUF ? length : PIPE_BUF;
        }
        const ssize_t written = write(target->fd, bytes, step);

        if (written < 0 && errno == EAGAIN && target->may_block)
            continue;
        if (written <= 0)
            return fail_with(target, current_name(target),
                             written == 0 ? ENOSPC : errno);
        bytes += written;
        length -= (size_t)written;
        target->written += (uint64_t)written;
    }
    return true;
}

static bool write_gathered(struct target *target)
{
    const size_t length = target->gathered;

    target->gathered = 0;
    return write_all(target, target->buffer, length);
}

/*
 * An ACK vouches for its block, but ZMODEM vouches for nothing before the end.
 */
bool target_write(struct target *target, const uint8_t *bytes, size_t length)
{
    const bool gathers =
        target->context->settings->zmodem.used && !target->may_block;

    if (length > TARGET_GATHERED - target->gathered && !write_gathered(target))
        return false;
    if (!gathers || length > TARGET_GATHERED)
        return write_gathered(target) && write_all(target, bytes, length);
    memcpy(target->buffer + target->gathered, bytes, length);
    target->gathered += length;
    return true;
}

/* link() is the one portable way to take a name only if it is free. */
static bool take_name(const struct target *target)
{
    struct stat unused;

    if (!target->may_replace) {
        if (link(target->part, target->path) == 0)
            return unlink(target->part) == 0 || fail(target, target->part);
        if (lstat(target->path, &unused) == 0)
            return refuse_existing(target);
    }
    return rename(target->part, target->path) == 0 ||
           fail(target, target->path);
}

#ifdef F_FULLFSYNC
/* On macOS, fsync leaves the data in the drive's own cache. */
static bool sync_file(int fd)
{
    return fcntl(fd, F_FULLFSYNC) == 0 || fsync(fd) == 0;
}
#else
static bool sync_file(int fd)
{
    return fsync(fd) == 0;
}
#endif

/* Makes the new name last. Not every file system can. */
static void sync_folder(const char *path)
{
    char folder[PATH_MAX];
    const int length = (int)(file_base_name(path) - path);

    if (!fits(snprintf(folder, sizeof folder, "%.*s.", length, path)))
        return;
    const int fd = open(folder, O_RDONLY);

    if (fd >= 0) {
        (void)sync_file(fd);
        (void)close(fd);
    }
}

bool target_commit(struct target *target)
{
    const int fd = target->fd;
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT},
                                     {.tv_sec = (time_t)target->mtime}};
    struct stat now;

    if (!write_gathered(target))
        return false;
    /* The file is whole without these, which not every system can set. */
    if (target->lent != 0 && fstat(fd, &now) == 0)
        (void)fchmod(fd, now.st_mode & PERMISSIONS & ~target->lent);
    if (target->mtime > 0)
        (void)futimens(fd, times);
    /* Pipes and many devices have nothing to sync, and say so. */
    if (!sync_file(fd) && errno != EINVAL && errno != ENOTSUP &&
        !(target->may_block && (errno == EROFS || errno == EOPNOTSUPP)))
        return fail(target, current_name(target));
    target->fd = -1;
    if (fd != STDOUT_FILENO && close(fd) != 0)
        return fail(target, current_name(target));
    if (target->part[0] == '\0')
        return true;
    if (!take_name(target))
        return false;
    target->part[0] = '\0';
    sync_folder(target->path);
    return true;
}

const char *target_abandon(struct target *target)
{
    if (target->gathered > 0) {
        /* What ended the transfer stays the problem to report. */
        const struct problem first = *target->context->problem;

        (void)write_gathered(target);
        *target->context->problem = first;
    }
    if (target->fd > STDOUT_FILENO)
        (void)close(target->fd);
    target->fd = -1;
    if (target->part[0] == '\0' ||
        (target->written == 0 && unlink(target->part) == 0))
        return NULL;
    return target->part;
}
