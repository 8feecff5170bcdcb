/*
 * Works out what kind of line a name refers to, and opens, controls and closes
 * that line with the help of the other files in this folder.
 */
#include "line/line.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/result.h"
#include "line/port.h"
#include "line/socket.h"
#include "line/wait.h"

/*
 * tcdrain() returns while a USB adapter or a pty still holds the last bytes, so
 * line_close() waits this much longer before it restores the settings.
 */
#define LINGER (10 * MILLISECOND)
#define DRAIN_MARGIN SECOND

enum {
    /* A driver, or the adapter behind it, may buffer this many bytes. */
    UNSENT_MAX = 4096
};

/*
 * Returns whether two descriptors came from the same open(). Such descriptors
 * share their status flags, so a flag toggled on one changes on the other.
 */
static bool share_flags(int a, int b)
{
    const int flags = fcntl(a, F_GETFL);

    if (flags < 0 || fcntl(b, F_GETFL) != flags ||
        fcntl(a, F_SETFL, flags ^ O_NONBLOCK) != 0)
        return false;
    const bool shared = fcntl(b, F_GETFL) != flags;

    /* The result is ignored because the same call has just succeeded. */
    (void)fcntl(a, F_SETFL, flags);
    return shared;
}

static bool same_object(int a, int b)
{
    struct stat first;
    struct stat second;

    if (fstat(a, &first) != 0 || fstat(b, &second) != 0)
        return false;
    if (S_ISCHR(first.st_mode) && S_ISCHR(second.st_mode))
        return first.st_rdev == second.st_rdev;
    /* NetBSD and OpenBSD give every pipe the inode number 0. */
    if (first.st_ino == 0)
        return share_flags(a, b);
    return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool line_check_name(const char *name, struct problem *problem)
{
    static const char *const schemes[][2] = {{"rfc2217://", "telnet:"},
                                             {"telnet://", "telnet:"},
                                             {"socket://", "tcp:"},
                                             {"tcp://", "tcp:"}};

    for (size_t i = 0; name != NULL && i < sizeof schemes / sizeof *schemes;
         i++) {
        const size_t length = strlen(schemes[i][0]);

        if (strncmp(name, schemes[i][0], length) == 0)
            return problem_set(problem, "%s: write that as %s%.*s", name,
                               schemes[i][1], (int)strcspn(name + length, "/?"),
                               name + length);
    }
    return true;
}

bool is_line_name(const char *operand, bool may_appear)
{
    struct stat info;

    if (line_is_network(operand) || is_unix_socket_name(operand))
        return true;
    if (stat(operand, &info) == 0)
        return S_ISCHR(info.st_mode);
    /*
     * A missing name that looks like a port or a URL is taken for a line,
     * because the error message about ports suits it better than the one about
     * files.
     */
    return may_appear || strstr(operand, "://") != NULL ||
           port_is_likely(operand);
}

static bool configure(struct line *line, const struct tty_options *options)
{
    const int fds[] = {line->fds.in, line->fds.out};
    const size_t count = same_object(line->fds.in, line->fds.out) ? 1 : 2;

    /* Even without a tty, the user's rate shows how long a block takes. */
    line->link.baud = options->baud_is_default ? 0 : options->baud;
    for (size_t i = 0; i < count; i++) {
        if (!isatty(fds[i]))
            continue;
        if (!tty_configure(&line->ttys[i], fds[i], line->ours, line->name,
                           options, line->fds.problem))
            return false;
        line->link.baud = line->ttys[i].baud;
        line->has_port = true;
        line->is_serial_port |= tty_is_serial_port(&line->ttys[i]);
    }
    return true;
}

static bool start_telnet(struct line *line, const struct tty_options *options)
{
    line->raw = line->link;
    line->link =
        telnet_link(&line->telnet, &line->raw, line->name, line->fds.problem);
    line->link.baud = options->baud;
    if (!telnet_start(&line->telnet))
        return false;
    line->has_port = telnet_has_port(&line->telnet);
    return !line->has_port || telnet_configure(&line->telnet, options);
}

bool line_open(struct line *line, const struct line_options *options,
               struct problem *problem)
{
    const char *name = options->name;

    *line =
        (struct line){.name = name != NULL ? name : "standard input and output",
                      .ours = name != NULL};
    line->fds = (struct fd_link){.name = line->name,
                                 .in = options->stdout_only ? STDOUT_FILENO
                                                            : STDIN_FILENO,
                                 .out = STDOUT_FILENO,
                                 .ours = line->ours,
                                 .problem = problem};
    line->link = fd_link(&line->fds);
    if (name != NULL) {
        if (line_is_network(name))
            line->fds.in = tcp_open(name, options->connect_wait, problem);
        else if (is_unix_socket_name(name))
            line->fds.in = unix_open(name, options->appear_wait, problem);
        else
            line->fds.in = port_open(name, problem);
        line->fds.out = line->fds.in;
        if (line->fds.in < 0)
            return false;
        if (!isatty(line->fds.out))
            line->link.close_output = fd_link_close_output;
    }
    if (line_is_telnet(name) ? start_telnet(line, &options->tty)
                             : configure(line, &options->tty))
        return true;
    (void)line_close(line, false);
    return false;
}

const char *line_port_hint(const struct line *line)
{
    if (line_is_telnet(line->name))
        return "the server does not offer RFC 2217";
    return line_is_tcp(line->name) ? "a server's port can be set only through "
                                     "telnet:, with RFC 2217"
                                   : "that needs a tty";
}

static bool drain(const struct line *line)
{
    return !isatty(line->fds.out) ||
           drain_within(line->fds.out,
                        DRAIN_MARGIN + wire_time(line->link.baud, UNSENT_MAX));
}

static bool control_ttys(struct line *line, enum line_control control,
                         uint32_t value)
{
    for (size_t i = 0; i < 2; i++)
        if (line->ttys[i].changed &&
            !tty_control(&line->ttys[i], control, value))
            return false;
    return true;
}

bool line_control(struct line *line, enum line_control control, uint32_t value)
{
    struct problem *problem = line->fds.problem;

    if (control == CONTROL_CHECK_RATE)
        return line->link.baud > 0 || line->ttys[0].changed ||
               problem_set(
                   problem,
                   "%s: --xonxoff needs the line's rate; give it with -b",
                   line->name);
    if (!line->has_port)
        return problem_set(problem, "%s: this line has no %s; %s", line->name,
                           control == CONTROL_BAUD ? "rate" : "modem lines",
                           line_port_hint(line));
    if (!drain(line))
        return problem_set(problem, "%s: %s", line->name,
                           result_describe(RESULT_LINE_STUCK)->message);
    if (!(line_is_telnet(line->name)
              ? telnet_control(&line->telnet, control, value)
              : control_ttys(line, control, value)))
        return false;
    if (control == CONTROL_BAUD)
        line->link.baud = value;
    return true;
}

bool line_await_output(const struct line *line, micros left_at)
{
    const struct tty *tty = &line->ttys[0];

    /*
     * A device may disconnect after its last command, so only a drain that
     * timed out or was interrupted counts as a failure.
     */
    if (!drain(line))
        return errno != EINTR;
    /*
     * tcdrain() returns early with the pl2303, ch341 and cdc-acm drivers. If
     * the old rate were restored then, the last bytes would be sent at that
     * rate.
     */
    if (tty->changed && tty->baud != tty->saved_baud)
        (void)sleep_for(
            earlier(left_at - clock_now(), wire_time(tty->baud, UNSENT_MAX)));
    return true;
}

bool line_close(struct line *line, bool succeeded)
{
    bool restored = true;

    /*
     * Output that cannot drain would hang close(), so it is discarded after a
     * failure. After a success it must stay queued.
     */
    if (!drain(line) && !succeeded)
        (void)tcflush(line->fds.out, TCOFLUSH);
    if (line->fds.wrote_last)
        (void)sleep_for(LINGER + wire_time(line->link.baud, 2));
    for (size_t i = 2; i-- > 0;)
        if (!tty_restore(&line->ttys[i]) && errno != EIO && errno != ENXIO)
            restored = false;
    if (line->ours)
        (void)close(line->fds.in);
    return restored;
}

bool line_is_keyboard(const struct line *line)
{
    return tcgetpgrp(line->fds.in) == getpgrp();
}

static bool writes_to(int out, int fd)
{
    /*
     * /dev/tty is the controlling terminal under another device number, so the
     * foreground process groups are compared too.
     */
    return same_object(out, fd) ||
           (tcgetpgrp(fd) > 0 && tcgetpgrp(fd) == tcgetpgrp(out));
}

bool line_shares(const struct line *line, int fd)
{
    return writes_to(line->fds.out, fd);
}

bool line_will_share(const struct line_options *options, int fd)
{
    struct stat port;
    struct stat opened;

    if (options->name == NULL)
        return writes_to(STDOUT_FILENO, fd);
    return stat(options->name, &port) == 0 && fstat(fd, &opened) == 0 &&
           S_ISCHR(port.st_mode) && S_ISCHR(opened.st_mode) &&
           port.st_rdev == opened.st_rdev;
}
