/* Opens and locks a serial port by name, or explains why it cannot be used. */
#ifndef LINE_PORT_H
#define LINE_PORT_H

#include "core/link.h"
#include "problem.h"

/*
 * Returns whether a name that does not exist is clearly meant as a port, such
 * as /dev/ttyUSB9, ttyUSB0, COM3 or HOST:PORT.
 */
bool port_is_likely(const char *name);
bool port_is_missing(const char *path);
/*
 * Waits up to `span` for the port to exist and be accessible. Returns false
 * only if a signal ends the wait, so the port may still be missing after true.
 */
bool port_await(const char *path, micros span);
/* Opens and locks the port. Returns a non-blocking descriptor, or -1. */
int port_open(const char *path, struct problem *problem);

#endif
