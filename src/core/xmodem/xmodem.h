/* XMODEM and YMODEM. Both calls block until the transfer is over. */
#ifndef XMODEM_XMODEM_H
#define XMODEM_XMODEM_H

#include "core/stream.h"

/* After a failure, the other side has yet to be cancelled. */
enum result xmodem_send(struct stream *stream, const struct source *source);
enum result xmodem_receive(struct stream *stream, const struct sink *sink);

#endif
