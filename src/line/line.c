#include "line/line.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "line/port.h"
#include "line/tcp.h"
#include "line/wait.h"

/* tcdrain returns while a USB adapter or a pty still holds the last bytes. */
#define LINGER (10 * MILLISECOND)
#define DRAIN_MARGIN SECOND

enum {
    UNSENT_MAX = 1100 /* what a transfer may leave in the driver's queue */
};

static enum link_status classify_error(struct line *line)
{
    /* Another reader may take the byte that select() promised. */
    if (errno == EAGAIN || errno == EINTR)
        return LINK_TIMEOUT;
    if (errno == EIO || errno == ENXIO || errno == ENODEV || errno == EPIPE ||
        errno == ECONNRESET || errno == ETIMEDOUT)
        return LINK_CLOSED;
    problem_errno(line->problem, line->name);
    return LINK_FAILED;
}

static enum link_status await(struct line *line, bool writing, micros deadline)
{
    const enum link_status status =
        wait_for(writing ? line->out : line->in, writing, deadline);

    return status == LINK_FAILED ? classify_error(line) : status;
}

static enum link_status line_read(void *context, uint8_t *bytes,
                                  size_t capacity, size_t *moved,
                                  micros deadline)
{
    struct line *line = context;
    enum link_status status;

    while ((status = await(line, false, deadline)) == LINK_OK) {
        const ssize_t got = read(line->in, bytes, capacity);

        if (got > 0) {
            *moved = (size_t)got;
            line->wrote_last = false;
            break;
        }
        status = got == 0 ? LINK_CLOSED : classify_error(line);
        if (status != LINK_TIMEOUT || clock_now() >= deadline)
            break;
    }
    return status;
}

/* An inherited line's flags are shared, so they change for one call only. */
static ssize_t write_without_blocking(const struct line *line,
                                      const uint8_t *bytes, size_t length)
{
    const int flags = line->ours ? O_NONBLOCK : fcntl(line->out, F_GETFL);

    if (flags >= 0 && (flags & O_NONBLOCK) != 0)
        return write(line->out, bytes, length);
    if (flags < 0 || fcntl(line->out, F_SETFL, flags | O_NONBLOCK) != 0)
        return -1;
    const ssize_t written = write(line->out, bytes, length);
    const int error = errno;

    if (fcntl(line->out, F_SETFL, flags) != 0)
        return -1;
    errno = error;
    return written;
}

static enum link_status line_write(void *context, const uint8_t *bytes,
                                   size_t length, size_t *moved,
                                   micros deadline)
{
    struct line *line = context;
    enum link_status status = LINK_OK;

    while (status == LINK_OK) {
        const ssize_t written = write_without_blocking(line, bytes, length);

        if (written > 0) {
            *moved = (size_t)written;
            line->wrote_last = true;
            break;
        }
        status = written == 0 ? LINK_TIMEOUT : classify_error(line);
        if (status == LINK_TIMEOUT && clock_now() < deadline)
            status = await(line, true, deadline);
    }
    return status;
}

static micros line_now(void *context)
{
    (void)context;
    return clock_now();
}

static bool same_object(int a, int b)
{
    struct stat first;
    struct stat second;

    if (fstat(a, &first) != 0 || fstat(b, &second) != 0)
        return false;
    if (S_ISCHR(first.st_mode) && S_ISCHR(second.st_mode))
        return first.st_rdev == second.st_rdev;
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool line_named(const char *operand)
{
    struct stat info;

    if (tcp_named(operand))
        return true;
    if (stat(operand, &info) == 0)
        return S_ISCHR(info.st_mode);
    /* An unplugged adapter: the message about ports suits it better. */
    return strncmp(operand, "/dev/", strlen("/dev/")) == 0 &&
           strstr(operand, "/dev/shm/") != operand;
}

static bool configure(struct line *line, const struct tty_options *options)
{
    const int fds[] = {line->in, line->out};
    const size_t count = same_object(line->in, line->out) ? 1 : 2;

    /* Off a tty, a rate given by the user still tells how long blocks take. */
    line->link.baud = options->baud;
    for (size_t i = 0; i < count; i++) {
        if (!isatty(fds[i]))
            continue;
        if (!tty_configure(&line->ttys[i], fds[i], line->ours, line->name,
                           options, line->problem))
            return false;
        line->link.baud = line->ttys[i].baud;
    }
    return true;
}

bool line_open(struct line *line, const struct line_options *options,
               struct problem *problem)
{
    *line = (struct line){
        .name = "standard input and output",
        .in = options->stdout_only ? STDOUT_FILENO : STDIN_FILENO,
        .out = STDOUT_FILENO,
        .problem = problem,
        .link = {.context = line,
                 .read = line_read,
                 .write = line_write,
                 .now = line_now},
    };
    if (options->name != NULL) {
        line->name = options->name;
        line->ours = true;
        line->in = line->out =
            tcp_named(line->name)
                ? tcp_open(line->name, options->connect_wait, problem)
                : port_open(line->name, problem);
        if (line->in < 0)
            return false;
    }
    if (configure(line, &options->tty))
        return true;
    (void)line_close(line, false);
    return false;
}

bool line_close(struct line *line, bool succeeded)
{
    const micros drain_time =
        DRAIN_MARGIN + wire_time(line->link.baud, UNSENT_MAX);
    bool restored = true;

    /* Output that cannot leave would hang close(). On success it must stay. */
    if (isatty(line->out) && !drain_within(line->out, drain_time) && !succeeded)
        (void)tcflush(line->out, TCOFLUSH);
    if (line->wrote_last)
        (void)wait_for(NO_FD, false,
                       clock_now() + LINGER + wire_time(line->link.baud, 2));
    for (size_t i = 2; i-- > 0;)
        if (!tty_restore(&line->ttys[i]) && errno != EIO && errno != ENXIO)
            restored = false;
    if (line->ours)
        (void)close(line->in);
    return restored;
}

bool line_is_keyboard(const struct line *line)
{
    return tcgetpgrp(line->in) == getpgrp();
}

bool line_shares(const struct line *line, int fd)
{
    /* /dev/tty is the controlling terminal under another number. */
    return same_object(line->out, fd) ||
           (tcgetpgrp(fd) > 0 && tcgetpgrp(fd) == tcgetpgrp(line->out));
}
