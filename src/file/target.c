/*
 * Opens, writes and commits one received file, and decides what happens to an
 * existing file of the same name; see target.h.
 */
#include "file/target.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "line/wait.h"

#define FIFO_POLL (20 * MILLISECOND)

enum {
    SYMLINK_HOPS = 40,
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

static bool has_part(const struct target *target)
{
    return target->part.path[0] != '\0';
}

static const char *current_name(const struct target *target)
{
    return has_part(target) ? target->part.path : target->path;
}

/*
 * Holds the old file open, so that its inode number cannot be reused. O_PATH
 * needs no permission and reads nothing. On systems without O_PATH, only a
 * regular file is opened.
 */
static void pin_old_file(struct target *target)
{
#ifdef O_PATH
    target->pin = open(target->path, O_PATH | O_NOFOLLOW);
#else
    target->pin = S_ISREG(target->old.st_mode)
                      ? open(target->path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK)
                      : -1;
#endif
    target->old_is_pinned = target->pin >= 0;
}

static void unpin_old_file(struct target *target)
{
    if (target->old_is_pinned)
        (void)close(target->pin);
    target->old_is_pinned = false;
}

/*
 * Returns whether `now` is the file that had the name at the start. If that
 * file is not pinned, only the ctime can show that its inode was reused.
 */
static bool is_old_file(const struct target *target, const struct stat *now)
{
    return file_is_same(&target->old, now) &&
           (target->old_is_pinned || now->st_ctime == target->old.st_ctime);
}

static void reset(struct target *target)
{
    unpin_old_file(target);
    *target = (struct target){.context = target->context, .part = {.fd = -1}};
}

static bool create_part(struct target *target, mode_t mode)
{
    target->added_permissions = ~mode & OWNER_ONLY;
    return part_create(&target->part, target->path, mode | OWNER_ONLY,
                       target->context->problem);
}

static bool decline(struct target *target, const char *why, const char *hint)
{
    target->declined = true;
    return problem_set(target->context->problem, "%s: %s%s", target->path, why,
                       hint);
}

/*
 * Gives the part file the old file's owner and group, or else only its group. A
 * failure is ignored, because only root may set the owner, and FAT has neither.
 */
static void keep_owner(const struct target *target)
{
    if (fchown(target->part.fd, target->old.st_uid, target->old.st_gid) != 0 &&
        fchown(target->part.fd, (uid_t)-1, target->old.st_gid) != 0)
        errno = 0;
}

/*
 * Creates the part file, unless an existing file must not be replaced. `mode`
 * is the mode that the sender gave, or 0.
 */
static bool open_part(struct target *target, mode_t mode)
{
    const struct file_options *options = target->context->options;
    const enum collision collision = options->collision;
    const mode_t usual =
        options->private_by_default ? OWNER_ONLY : DEFAULT_MODE;
    struct stat *old = &target->old;

    if (lstat(target->path, old) != 0 && errno != ENOENT)
        return fail(target, target->path);
    if (old->st_mode != 0)
        pin_old_file(target);
    target->may_replace = collision == COLLISION_REPLACE;
    if (old->st_mode == 0 || collision == COLLISION_NUMBER ||
        (S_ISLNK(old->st_mode) && target->may_replace))
        return create_part(target, mode != 0 ? mode : usual);
    if (collision == COLLISION_REFUSE && !options->resume_in_place)
        return decline(target, "already exists", options->force_hint);
    target->may_replace |= options->resume_in_place && old->st_size == 0;
    if (!S_ISREG(old->st_mode))
        return decline(target, "exists, and is not a regular file", "");
    if (options->respects_write_protection && access(target->path, W_OK) != 0)
        return decline(target, "permission denied", "");
    const bool takes_mode = mode != 0 && options->take_mode;

    if (!create_part(target, takes_mode ? mode : old->st_mode & PERMISSIONS))
        return false;
    keep_owner(target);
    if (!takes_mode)
        (void)fchmod(target->part.fd,
                     (old->st_mode & PERMISSIONS) | OWNER_ONLY);
    return true;
}

/*
 * Follows the symlinks at the end of target->path. Unlike realpath(), it also
 * follows a link to a file that does not exist yet.
 */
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

/*
 * Opens the path itself, without a part file. A FIFO cannot be opened until it
 * has a reader, so the open is retried.
 */
static bool open_in_place(struct target *target, mode_t kind)
{
    const int flags =
        O_WRONLY | O_NOCTTY | O_NONBLOCK | (S_ISREG(kind) ? O_APPEND : 0);
    const struct file_context *context = target->context;

    for (micros waited = 0;; waited += FIFO_POLL) {
        target->part.fd = open(target->path, flags);
        if (target->part.fd >= 0)
            return file_check_not_tty(context, target->part.fd, target->path);
        if (!S_ISFIFO(kind) || errno != ENXIO)
            return fail(target, target->path);
        if (waited >= context->settings->wait || !sleep_for(FIFO_POLL))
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
        target->part.fd = STDOUT_FILENO;
        target->may_block = true;
        return file_check_not_tty(target->context, target->part.fd,
                                  target->path);
    }
    if (stat(path, &old) == 0) {
        target->may_block = !S_ISREG(old.st_mode);
        /*
         * A device or a pipe is written in place. So is a descriptor such as
         * /dev/stdout, which the shell may have opened with >>.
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
    const struct file_options *options = target->context->options;
    struct stat old;
    const bool present = lstat(target->path, &old) == 0;

    if (present && options->keeps_newer && old.st_mtime > file->mtime &&
        !(options->replaces_if_longer && file->size != SIZE_UNKNOWN &&
          file->size > (uint64_t)old.st_size))
        return decline(target, "the file here is newer", "");
    if (present ? file->only_if_absent : file->only_if_present)
        return decline(target, "the sender wants it stored only if it is ",
                       present ? "not there already" : "there already");
    return open_part(target, (mode_t)(file->mode & PERMISSIONS));
}

static bool write_all(struct target *target, const uint8_t *bytes,
                      size_t length)
{
    while (length > 0) {
        size_t step = length;

        if (target->may_block) {
            if (!file_await(target->context, target->part.fd, true,
                            target->path))
                return false;
            /* A pipe that is ready is sure to accept only this much. */
            step = least(length, PIPE_BUF);
        }
        const ssize_t written = write(target->part.fd, bytes, step);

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

static bool flush_buffer(struct target *target)
{
    const size_t length = target->buffered;

    target->buffered = 0;
    return write_all(target, target->buffer, length);
}

bool target_write(struct target *target, const uint8_t *bytes, size_t length)
{
    const bool uses_buffer =
        target->context->options->buffers_writes && !target->may_block;

    if (length > TARGET_BUFFER_SIZE - target->buffered && !flush_buffer(target))
        return false;
    if (!uses_buffer || length > TARGET_BUFFER_SIZE)
        return flush_buffer(target) && write_all(target, bytes, length);
    memcpy(target->buffer + target->buffered, bytes, length);
    target->buffered += length;
    return true;
}

/* Returns the number of bytes copied. If that is too few, errno says why. */
static uint64_t copy(int from, int to, uint64_t length)
{
    uint8_t chunk[16384];
    uint64_t done = 0;

    while (done < length) {
        /* If the file has shrunk, pread() returns 0 and leaves this value. */
        errno = EIO;
        const uint64_t left = length - done;
        const ssize_t got =
            pread(from, chunk, least(left, sizeof chunk), (off_t)done);
        const ssize_t written = got > 0 ? write(to, chunk, (size_t)got) : -1;

        if (written <= 0)
            break;
        done += (uint64_t)written;
    }
    return done;
}

bool target_copy(struct target *target, int old, uint64_t length)
{
    target->may_replace = true;
    target->written = copy(old, target->part.fd, length);
    if (target->written < length)
        return fail(target, target->part.path);
    return true;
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

/*
 * Syncs the file's folder, so that the new name survives a crash. Errors are
 * ignored, because not every file system can do this.
 */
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

/*
 * Appends the part file to the existing file. After a failure, that file is
 * truncated to its old size, unless another writer has also added to it.
 */
static bool append(struct target *target)
{
    const int fd =
        open(target->path, O_WRONLY | O_APPEND | O_NOFOLLOW | O_NONBLOCK);
    struct stat before = {0};
    struct stat now;
    uint64_t added = 0;
    bool appended = false;

    if (fd < 0)
        return fail(target, target->path);
    errno = EINVAL;
    if (fstat(fd, &before) == 0 && S_ISREG(before.st_mode)) {
        added = copy(target->part.fd, fd, target->written);
        appended = added == target->written && sync_file(fd);
    }
    if (!appended) {
        fail(target, target->path);
        if (fstat(fd, &now) == 0 &&
            now.st_size == before.st_size + (off_t)added &&
            ftruncate(fd, before.st_size) != 0)
            problem_append(target->context->problem, "; a part was appended");
    }
    (void)close(fd);
    return appended;
}

static bool take_numbered_name(struct target *target)
{
    char path[PATH_MAX];
    char suffix[32];

    for (unsigned n = 0; n < NUMBERED_NAMES && errno == EEXIST; n++) {
        (void)snprintf(suffix, sizeof suffix, ".%u", n);
        if (add_suffix(path, target->path, suffix) &&
            part_rename(&target->part, path, false)) {
            memcpy(target->path, path, sizeof path);
            return true;
        }
    }
    return fail(target, target->path);
}

/*
 * Gives the part file its final name. Any file that has the name is examined
 * again, because it may have changed since the transfer began.
 */
static bool take_name(struct target *target)
{
    const struct file_options *options = target->context->options;
    struct problem *problem = target->context->problem;
    struct stat now;
    const bool replace = target->may_replace &&
                         lstat(target->path, &now) == 0 &&
                         is_old_file(target, &now) &&
                         (options->collision == COLLISION_REPLACE ||
                          file_is_unchanged(&target->old, &now));

    if (!part_is_in_place(&target->part))
        return problem_set(problem, "%s: it was moved or replaced meanwhile",
                           target->part.path);
    if (part_rename(&target->part, target->path, replace))
        return true;
    if (errno != EEXIST)
        return fail(target, target->path);
    if (options->collision == COLLISION_NUMBER)
        return take_numbered_name(target);
    if (options->collision != COLLISION_APPEND)
        return problem_set(
            problem,
            "%s: already exists; it was made or changed during the "
            "transfer, so it stays",
            target->path);
    if (!append(target))
        return false;
    /* If the deletion fails, the only harm is a spare copy. */
    (void)part_delete(&target->part);
    return true;
}

bool target_replaces_contents(const struct target *target)
{
    struct stat now;

    return has_part(target) && lstat(target->path, &now) == 0 &&
           now.st_size > 0;
}

bool target_commit(struct target *target)
{
    const int fd = target->part.fd;
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT},
                                     {.tv_sec = (time_t)target->mtime}};
    struct stat ours;

    if (!flush_buffer(target))
        return false;
    if (fstat(fd, &ours) != 0)
        return fail(target, current_name(target));
    /* Not every system can set the mode and the time, so errors are ignored. */
    if (target->added_permissions != 0)
        (void)fchmod(fd,
                     ours.st_mode & PERMISSIONS & ~target->added_permissions);
    if (target->mtime > 0)
        (void)futimens(fd, times);
    /* Pipes and many devices have nothing to sync, and return these errors. */
    if (!sync_file(fd) && errno != EINVAL && errno != ENOTSUP &&
        !(target->may_block && (errno == EROFS || errno == EOPNOTSUPP)))
        return fail(target, current_name(target));
    if (has_part(target)) {
        if (!take_name(target))
            return false;
        sync_folder(target->path);
    }
    unpin_old_file(target);
    target->old = ours;
    target->part.fd = -1;
    if (fd != STDOUT_FILENO && close(fd) != 0)
        return fail(target, target->path);
    return true;
}

static void close_part(struct target *target)
{
    struct part *part = &target->part;

    (void)flush_buffer(target);
    if (has_part(target) && (target->written == 0 || !part_is_in_place(part)))
        (void)part_delete(part);
    if (part->fd > STDOUT_FILENO)
        (void)close(part->fd);
    part->fd = -1;
}

const char *target_abandon(struct target *target)
{
    close_part(target);
    unpin_old_file(target);
    return has_part(target) ? target->part.path : NULL;
}

void target_adopt(struct target *target, const struct part *part,
                  uint64_t length)
{
    close_part(target);
    target->part = *part;
    target->written = length;
}
