/* Connects to a serial server or an emulator, over TCP or a Unix socket. */
#ifndef LINE_SOCKET_H
#define LINE_SOCKET_H

#include "core/link.h"
#include "problem.h"

/*
 * Connects to tcp:HOST:PORT or telnet:HOST:PORT, and allows `timeout` for each
 * of the host's addresses. Returns a non-blocking socket, or -1.
 */
int tcp_open(const char *name, micros timeout, struct problem *problem);
/*
 * Returns whether `name` is an existing socket, or else has the form unix:PATH.
 * An existing regular file does not count, even if its name has that form.
 */
bool is_unix_socket_name(const char *name);
/*
 * Connects to a Unix socket, and retries for up to `wait` while the socket is
 * missing or refuses the connection. Returns a non-blocking socket, or -1.
 */
int unix_open(const char *name, micros wait, struct problem *problem);

#endif
