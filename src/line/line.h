/* A named tty, a socket or standard input and output, as a link. */
#ifndef LINE_LINE_H
#define LINE_LINE_H

#include "line/fd_link.h"
#include "line/telnet.h"
#include "line/tty.h"

struct line {
    const char *name;
    bool ours;           /* we opened it */
    bool has_port;       /* a tty, or a server's port that we can control */
    bool is_serial_port; /* It is a tty with real hardware, and not a pty. */
    struct fd_link fds;
    struct tty ttys[2];
    struct link raw; /* under telnet */
    struct telnet telnet;
    struct link link;
};

/* Whether an operand is meant as a line and not as a file. */
bool is_line_name(const char *operand, bool may_appear);
/* Returns false for one of pyserial's URLs, and says what to write. */
bool line_check_name(const char *name, struct problem *problem);

/* Later failures of the link are described in `problem` too. */
bool line_open(struct line *line, const struct line_options *options,
               struct problem *problem);
/* Waits for the output to drain first. */
bool line_control(struct line *line, enum line_control control, uint32_t value);
/* What to do about a line that has no port. */
const char *line_port_hint(const struct line *line);
/* Waits for the output, which is due to leave by `left_at`. False if stuck. */
bool line_deliver(const struct line *line, micros left_at);
/* Returns false if the settings could not be put back. */
bool line_close(struct line *line, bool succeeded);

/* Whether what is written to fd would go down the line. */
bool line_shares(const struct line *line, int fd);
/* Returns the same for a line that has yet to be opened. */
bool line_will_share(const struct line_options *options, int fd);
/* Whether it is the terminal that we were started from. */
bool line_is_keyboard(const struct line *line);

#endif
