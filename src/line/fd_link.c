/*
 * Implements the operations of a struct link with read(), write() and select(),
 * so that no call blocks beyond its deadline.
 */
#include "line/fd_link.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "line/wait.h"

static enum link_status classify_error(struct fd_link *fds)
{
    /* Another reader may take the input between our select() and our read(). */
    if (errno == EAGAIN || errno == EINTR)
        return LINK_TIMEOUT;
    if (errno == EIO || errno == ENXIO || errno == ENODEV || errno == EPIPE ||
        errno == ECONNRESET || errno == ETIMEDOUT)
        return LINK_CLOSED;
    problem_errno(fds->problem, fds->name);
    return LINK_FAILED;
}

static enum link_status await(struct fd_link *fds, bool writing,
                              micros deadline)
{
    const enum link_status status =
        wait_for(writing ? fds->out : fds->in, writing, deadline);

    return status == LINK_FAILED ? classify_error(fds) : status;
}

/*
 * Makes `fd` non-blocking. An inherited line shares its flags with other
 * processes, so the caller restores them after a single read or write. Returns
 * the flags to restore, or -1 if they were not changed.
 */
static int stop_blocking(const struct fd_link *fds, int fd)
{
    const int flags = fds->ours ? -1 : fcntl(fd, F_GETFL);

    return flags >= 0 && (flags & O_NONBLOCK) == 0 &&
                   fcntl(fd, F_SETFL, flags | O_NONBLOCK) == 0
               ? flags
               : -1;
}

static void restore_flags(int fd, int flags)
{
    const int error = errno;

    if (flags >= 0)
        /* The result is ignored because the same call has just succeeded. */
        (void)fcntl(fd, F_SETFL, flags);
    errno = error;
}

static enum link_status fd_read(void *context, uint8_t *bytes, size_t capacity,
                                size_t *moved, micros deadline)
{
    struct fd_link *fds = context;
    enum link_status status;

    if (capacity == 0)
        return wait_for(NO_FD, false, deadline);
    while ((status = await(fds, false, deadline)) == LINK_OK) {
        const int flags = stop_blocking(fds, fds->in);
        const ssize_t got = read(fds->in, bytes, capacity);

        restore_flags(fds->in, flags);
        if (got > 0) {
            *moved = (size_t)got;
            fds->wrote_last = false;
            break;
        }
        status = got == 0 ? LINK_CLOSED : classify_error(fds);
        if (status != LINK_TIMEOUT || clock_now() >= deadline)
            break;
    }
    return status;
}

static enum link_status fd_write(void *context, const uint8_t *bytes,
                                 size_t length, size_t *moved, micros deadline)
{
    struct fd_link *fds = context;
    enum link_status status = LINK_OK;

    while (status == LINK_OK) {
        const int flags = stop_blocking(fds, fds->out);
        const ssize_t written = write(fds->out, bytes, length);

        restore_flags(fds->out, flags);
        if (written > 0) {
            *moved = (size_t)written;
            fds->wrote_last = true;
            break;
        }
        status = written == 0 ? LINK_TIMEOUT : classify_error(fds);
        if (status == LINK_TIMEOUT && clock_now() < deadline)
            status = await(fds, true, deadline);
    }
    return status;
}

static enum link_status fd_await(void *context, micros deadline)
{
    struct fd_link *fds = context;
    const enum link_status status =
        wait_for_either(fds->in, fds->out, deadline);

    return status == LINK_FAILED ? classify_error(fds) : status;
}

static void fd_discard(void *context)
{
    const struct fd_link *fds = context;

    /*
     * tcflush() fails on anything but a tty. The failure is ignored, since
     * there is no other way to discard output.
     */
    (void)tcflush(fds->out, TCOFLUSH);
}

bool fd_link_close_output(void *context)
{
    const struct fd_link *fds = context;

    return shutdown(fds->out, SHUT_WR) == 0;
}

static micros fd_now(void *context)
{
    (void)context;
    return clock_now();
}

struct link fd_link(struct fd_link *fds)
{
    return (struct link){.context = fds,
                         .read = fd_read,
                         .write = fd_write,
                         .now = fd_now,
                         .await = fd_await,
                         .discard = fd_discard};
}
