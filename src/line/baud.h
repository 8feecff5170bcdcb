/*
 * Reads and sets a tty's baud rate as a number, whether or not termios has a
 * constant such as B9600 for that rate.
 */
#ifndef LINE_BAUD_H
#define LINE_BAUD_H

#include <stdbool.h>
#include <stdint.h>
#include <termios.h>

/* Returns the tty's rate, or 0 if the rate is unknown. */
uint32_t baud_get(int fd);
/*
 * Sets the rate. The driver may choose a different rate and still report
 * success, so read the result back with baud_get().
 */
bool baud_set(int fd, uint32_t baud);
/*
 * Applies `settings` as tcsetattr() does, and keeps the tty at `baud`, which is
 * the rate that it had when those settings were read.
 */
bool baud_keep_and_apply(int fd, const struct termios *settings, uint32_t baud);

#endif
