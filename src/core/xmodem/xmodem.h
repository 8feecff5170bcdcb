/*
 * The core's entry points. The core has no OS headers, heap, globals or clock:
 * all that it touches is passed in here, so it runs the same on a tty and on a
 * simulated line.
 */
#ifndef XMODEM_XMODEM_H
#define XMODEM_XMODEM_H

#include "core/stream.h"

/* Both block until the transfer is over, and cancel it if they fail. */
enum result transfer_send(const struct settings *settings,
                          const struct link *link, const struct source *source,
                          const struct observer *observer);
enum result xmodem_receive(struct stream *stream, const struct sink *sink);

#endif
