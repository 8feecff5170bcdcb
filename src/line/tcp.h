/* A serial server or an emulator, as "tcp:HOST:PORT" or "telnet:HOST:PORT". */
#ifndef LINE_TCP_H
#define LINE_TCP_H

#include "core/link.h"
#include "problem.h"

/* Returns a non-blocking socket, or -1. Each address gets `patience`. */
int tcp_open(const char *name, micros patience, struct problem *problem);

#endif
