/*
 * Opens the line and presents it to the core as a struct link. The line may be
 * a named tty, a socket, or standard input and output.
 */
#ifndef LINE_LINE_H
#define LINE_LINE_H

#include "line/fd_link.h"
#include "line/telnet.h"
#include "line/tty.h"

struct line {
    const char *name;
    /* We opened the line ourselves, rather than inheriting it. */
    bool ours;
    /* The line is a tty, or a server's port that we can control. */
    bool has_port;
    /* The line is a tty with real hardware, and not a pty. */
    bool is_serial_port;
    struct fd_link fds;
    /*
     * The first tty is the input. The second is the output, and is used only if
     * that is a different device.
     */
    struct tty ttys[2];
    /* On a telnet line, this link is the socket underneath the protocol. */
    struct link raw;
    struct telnet telnet;
    /* The core reads and writes through this link. */
    struct link link;
};

/*
 * Returns whether an operand is meant as a line and not as a file. With
 * `may_appear`, a name that does not exist yet is taken for a line.
 */
bool is_line_name(const char *operand, bool may_appear);
/*
 * Returns false if `name` is a URL in pyserial's style, such as
 * rfc2217://HOST:PORT. `problem` then says what to write instead.
 */
bool line_check_name(const char *name, struct problem *problem);

/*
 * Opens and configures the line. `problem` describes a failure to do so, and
 * also any later failure of the link.
 */
bool line_open(struct line *line, const struct line_options *options,
               struct problem *problem);
/*
 * Changes the rate, sets DTR or RTS, or sends a break, after waiting for the
 * output to drain. CONTROL_CHECK_RATE only makes its check, and does not wait.
 */
bool line_control(struct line *line, enum line_control control, uint32_t value);
/* Returns a phrase that explains why this line has no port to control. */
const char *line_port_hint(const struct line *line);
/*
 * Waits until the output has left the port, which it is expected to do by the
 * time `left_at`. Returns false if the output is stuck.
 */
bool line_await_output(const struct line *line, micros left_at);
/*
 * Drains the output, restores the tty settings, and closes the line if we
 * opened it. Returns false if the settings could not be restored.
 */
bool line_close(struct line *line, bool succeeded);

/* Returns whether bytes written to `fd` would be sent on the line. */
bool line_shares(const struct line *line, int fd);
/* Makes the test of line_shares() for a line that is not open yet. */
bool line_will_share(const struct line_options *options, int fd);
/* Returns whether the line is the terminal that we were started from. */
bool line_is_keyboard(const struct line *line);

#endif
