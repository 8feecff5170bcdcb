/*
 * These are the entry points for XMODEM and YMODEM. Both functions block until
 * the transfer is over.
 */
#ifndef XMODEM_XMODEM_H
#define XMODEM_XMODEM_H

#include "core/stream.h"

/* Neither function cancels the other side after a failure; the caller must. */
enum result xmodem_send(struct stream *stream, const struct source *source);
enum result xmodem_receive(struct stream *stream, const struct sink *sink);

#endif
