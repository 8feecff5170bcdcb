/* A serial server or an emulator, as "tcp:HOST:PORT". */
#ifndef LINE_TCP_H
#define LINE_TCP_H

#include "core/link.h"
#include "problem.h"

#define TCP_PREFIX "tcp:"

bool tcp_named(const char *name);
/* Returns a non-blocking socket, or -1. Each address gets `patience`. */
int tcp_open(const char *name, micros patience, struct problem *problem);

#endif
