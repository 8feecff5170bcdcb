/* A tty's rate as a number, whether or not termios has a name for it. */
#ifndef LINE_BAUD_H
#define LINE_BAUD_H

#include <stdbool.h>
#include <stdint.h>
#include <termios.h>

/* 0 if unknown. */
uint32_t baud_get(int fd);
/* The driver may settle on another rate, so read it back. */
bool baud_set(int fd, uint32_t baud);
/* tcsetattr, for settings that were read at the rate `baud`. */
bool baud_keep_and_apply(int fd, const struct termios *settings, uint32_t baud);

#endif
