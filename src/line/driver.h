/* What termios cannot ask of a serial driver. Each may be unsupported. */
#ifndef LINE_DRIVER_H
#define LINE_DRIVER_H

#include <stdbool.h>
#include <stdint.h>

bool driver_set_baud(int fd, uint32_t baud);
/* 0 if only termios can tell. */
uint32_t driver_get_baud(int fd);
/* What a 16550's clock makes of the rate that its driver claims. */
uint32_t driver_true_baud(int fd, uint32_t baud);
/* Takes an FTDI adapter's delay from 16 ms to 1. True if it changed. */
bool driver_set_low_latency(int fd, bool on);
/* Returns the name of the port's driver if that ignores RTS/CTS, or else NULL.
 */
const char *driver_ignoring_rtscts(int fd);
/* Returns whether the driver of this name does so under this Linux release. */
bool driver_is_deaf_to_cts(const char *name, const char *release);

#endif
