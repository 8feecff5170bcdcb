/* Opens and locks a serial port by name, or says what stands in the way. */
#ifndef LINE_PORT_H
#define LINE_PORT_H

#include "problem.h"

/* Returns a non-blocking tty, or -1. */
int port_open(const char *path, struct problem *problem);

#endif
