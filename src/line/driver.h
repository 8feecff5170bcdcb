/*
 * Makes the requests to a serial driver that termios has no calls for. Any of
 * them may be unsupported on a given system.
 */
#ifndef LINE_DRIVER_H
#define LINE_DRIVER_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Sets a rate for which termios has no constant. Returns false with errno set
 * to ENOTSUP if this build cannot do that.
 */
bool driver_set_baud(int fd, uint32_t baud);
/* Returns the exact rate, or 0 if the caller must ask termios instead. */
uint32_t driver_get_baud(int fd);
/*
 * Returns the rate at which a 16550 or older UART really runs when its driver
 * reports `baud`, given that it divides its clock by a whole number. Returns
 * `baud` itself for any other port.
 */
uint32_t driver_true_baud(int fd, uint32_t baud);
/*
 * Turns a USB adapter's low-latency mode on or off. The mode cuts an FTDI
 * adapter's delay from 16 ms to 1 ms. Returns whether the setting changed.
 */
bool driver_set_low_latency(int fd, bool on);
/* Returns the name of the port's driver if it ignores RTS/CTS, or NULL. */
const char *driver_ignoring_rtscts(int fd);
/* Returns whether the named driver ignores RTS/CTS in this Linux release. */
bool driver_ignores_cts(const char *name, const char *release);

#endif
