/*
 * The interface of the ZMODEM sender and receiver. Each of the two calls
 * transfers a whole batch of files, and blocks until the batch is over.
 */
#ifndef ZMODEM_ZMODEM_H
#define ZMODEM_ZMODEM_H

#include "core/stream.h"

/* A file cannot be larger, because a position in a header has 32 bits. */
#define ZMODEM_SIZE_MAX UINT32_MAX

/* If either function fails, the caller still has to cancel the other side. */
enum result zmodem_send(struct stream *stream, const struct source *source);
enum result zmodem_receive(struct stream *stream, const struct sink *sink);

#endif
