/* What termios cannot ask of a serial driver. Each may be unsupported. */
#ifndef LINE_DRIVER_H
#define LINE_DRIVER_H

#include <stdbool.h>
#include <stdint.h>

bool driver_set_baud(int fd, uint32_t baud);
/* 0 if only termios can tell. */
uint32_t driver_get_baud(int fd);
/* Takes an FTDI adapter's delay from 16 ms to 1. True if it changed. */
bool driver_set_low_latency(int fd, bool on);

#endif
