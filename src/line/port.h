/* Opens and locks a serial port by name, or says what stands in the way. */
#ifndef LINE_PORT_H
#define LINE_PORT_H

#include "core/link.h"
#include "problem.h"

/* Whether a name that does not exist is plainly meant as a port. */
bool port_is_likely(const char *name);
bool port_is_missing(const char *path);
/* Returns false if a signal ends the wait. The port may still be missing. */
bool port_await(const char *path, micros span);
/* Returns a non-blocking tty, or -1. */
int port_open(const char *path, struct problem *problem);

#endif
