/* ZMODEM. Both calls block until the batch is over. */
#ifndef ZMODEM_ZMODEM_H
#define ZMODEM_ZMODEM_H

#include "core/stream.h"

/* Positions have 32 bits. */
#define ZMODEM_SIZE_MAX UINT32_MAX

/* After a failure, the other side has yet to be cancelled. */
enum result zmodem_send(struct stream *stream, const struct source *source);
enum result zmodem_receive(struct stream *stream, const struct sink *sink);

#endif
