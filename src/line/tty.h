/*
 * Saves a tty's settings, applies raw mode, reads the result back to check it,
 * and restores the saved settings at the end.
 */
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
    /* The settings may have been changed, so they must be restored. */
    bool changed;
    bool low_latency_set;
    struct termios saved;
    /* The rate is saved too, as `saved` cannot restore a nonstandard rate. */
    uint32_t saved_baud;
    /* The tty now runs at this rate; 0 means that it is unknown or has none. */
    uint32_t baud;
};

/*
 * Puts the tty in raw mode and applies the options. `ours` means that we opened
 * the port, rather than inheriting it. Call tty_restore() even if this fails.
 */
bool tty_configure(struct tty *tty, int fd, bool ours, const char *name,
                   const struct tty_options *options, struct problem *problem);
bool tty_control(struct tty *tty, enum line_control control, uint32_t value);
/* Returns whether the tty is real hardware, and not a pty. */
bool tty_is_serial_port(const struct tty *tty);
/* Returns whether RTS/CTS is on and CTS is low, so that nothing can be sent. */
bool tty_is_held_by_cts(const struct tty *tty);
bool tty_restore(struct tty *tty);

#endif
