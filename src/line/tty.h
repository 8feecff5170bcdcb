/* A tty's settings: save, apply, read back, restore. */
#ifndef LINE_TTY_H
#define LINE_TTY_H

#include <stdint.h>
#include <termios.h>

#include "line/options.h"
#include "problem.h"

struct tty {
    int fd;
    const char *name;
    struct problem *problem;
    bool changed;
    bool low_latency_set;
    struct termios saved;
    uint32_t saved_baud; /* `saved` cannot bring back an odd rate */
    uint32_t baud;
};

/* `ours` is for a port that we opened. Restore it even if this fails. */
bool tty_configure(struct tty *tty, int fd, bool ours, const char *name,
                   const struct tty_options *options, struct problem *problem);
bool tty_control(struct tty *tty, enum line_control control, uint32_t value);
bool tty_is_serial_port(const struct tty *tty);
bool tty_is_held_by_cts(const struct tty *tty);
bool tty_restore(struct tty *tty);

#endif
