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

#endif
