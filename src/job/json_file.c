/*
 * Writes the lines of --json through a queue, so that a slow reader never
 * blocks a transfer.
 */
#include "job/json_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <unistd.h>

#include "line/wait.h"

#define READER_POLL (20 * MILLISECOND)

enum {
    /* The queue grows to twice what it must hold, but never beyond this. */
    QUEUE_MAX = 64 << 20,
    /*
     * Once select() reports a pipe or a tty as writable, a write of this many
     * bytes does not block.
     */
    WRITE_MAX = 256
};

/*
 * Returns whether the file can be written now, and first tries to open a FIFO
 * that had no reader. It calls select() directly because wait_for() reports a
 * signal only once, and the transfer would then miss that signal.
 */
static bool is_writable(struct json_file *file)
{
    struct timeval none = {0};
    fd_set set;

    if (file->fd < 0)
        file->fd = open(file->path, O_WRONLY | O_NOCTTY | O_NONBLOCK);
    if (file->fd < 0 || file->fd >= FD_SETSIZE)
        return false;
    FD_ZERO(&set);
    FD_SET(file->fd, &set);
    return select(file->fd + 1, NULL, &set, NULL, &none) > 0;
}

/*
 * Writes as much of the queue as the file accepts without blocking. A write
 * error discards the queue. Returns whether the queue became shorter.
 */
static bool write_queue(struct json_file *file)
{
    size_t done = 0;

    while (done < file->queued && is_writable(file)) {
        const ssize_t written = write(file->fd, file->queue + done,
                                      least(file->queued - done, WRITE_MAX));

        if (written < 0 && (errno == EAGAIN || errno == EINTR))
            break;
        file->has_failed |= written <= 0;
        done += written > 0 ? (size_t)written : file->queued - done;
    }
    if (done == 0)
        return false;
    file->queued -= done;
    memmove(file->queue, file->queue + done, file->queued);
    return true;
}

static bool make_room(struct json_file *file, size_t length)
{
    const size_t capacity = 2 * (file->queued + length);

    if (file->queued + length <= file->capacity)
        return true;
    uint8_t *queue =
        capacity <= QUEUE_MAX ? realloc(file->queue, capacity) : NULL;

    if (queue == NULL)
        return false;
    file->queue = queue;
    file->capacity = capacity;
    return true;
}

static void write_line(void *context, struct text line, bool may_be_dropped)
{
    struct json_file *file = context;
    /* errno is preserved, since the caller may be about to report an error. */
    const int error = errno;

    write_queue(file);
    if (!file->has_failed && !(may_be_dropped && file->queued > 0)) {
        file->has_failed = !make_room(file, line.length);
        if (!file->has_failed) {
            memcpy(file->queue + file->queued, line.bytes, line.length);
            file->queued += line.length;
            write_queue(file);
        }
    }
    errno = error;
}

struct json_output json_file_start(struct json_file *file, const char *path,
                                   int fd)
{
    *file = (struct json_file){.path = path, .fd = fd};
    return (struct json_output){.context = file, .write = write_line};
}

bool json_file_finish(struct json_file *file, micros timeout)
{
    micros deadline = clock_now() + timeout;

    while (file->queued > 0 && clock_now() < deadline) {
        if (write_queue(file))
            deadline = clock_now() + timeout;
        else
            (void)wait_for(file->fd < 0 ? NO_FD : file->fd, true,
                           clock_now() + READER_POLL);
        /* After a signal, the reader gets only a second to take more. */
        if (signal_caught() != 0)
            deadline = earlier(deadline, clock_now() + SECOND);
    }
    file->has_failed |=
        file->queued > 0 || (file->fd >= 0 && close(file->fd) != 0);
    free(file->queue);
    file->queue = NULL;
    return !file->has_failed;
}
