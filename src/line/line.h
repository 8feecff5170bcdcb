/* A named tty, a TCP connection or standard input and output, as a link. */
#ifndef LINE_LINE_H
#define LINE_LINE_H

#include "core/link.h"
#include "line/tty.h"

struct line {
    const char *name;
    int in, out;
    bool ours; /* we opened it */
    struct tty ttys[2];
    bool wrote_last;
    struct problem *problem;
    struct link link;
};

/* Whether an operand is meant as a line and not as a file. */
bool line_named(const char *operand);

/* Later failures of the link are described in `problem` too. */
bool line_open(struct line *line, const struct line_options *options,
               struct problem *problem);
/* Returns false if the settings could not be put back. */
bool line_close(struct line *line, bool succeeded);

/* Whether what is written to fd would go down the line. */
bool line_shares(const struct line *line, int fd);
/* Whether it is the terminal that we were started from. */
bool line_is_keyboard(const struct line *line);

#endif
