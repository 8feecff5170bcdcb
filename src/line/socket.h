/* Connects to a serial server or an emulator. */
#ifndef LINE_SOCKET_H
#define LINE_SOCKET_H

#include "core/link.h"
#include "problem.h"

/* Returns a non-blocking socket, or -1. Each address gets `patience`. */
int tcp_open(const char *name, micros patience, struct problem *problem);
/* Whether it is written unix:PATH, or is a socket. A regular file is not. */
bool is_unix_socket_name(const char *name);
/* Returns as tcp_open does. A socket that is missing or refuses gets `wait`. */
int unix_open(const char *name, micros wait, struct problem *problem);

#endif
