/* Eight CANs and eight backspaces, which stop every protocol here. */
#ifndef CORE_CANCEL_H
#define CORE_CANCEL_H

#include "core/stream.h"

/*
 * A pty keeps the end of an earlier transfer for whoever comes next. This drops
 * what is waiting, up to the last cancel or, for a receiver, `all` of it.
 */
void cancel_drop_stale(struct stream *stream, bool all);
/* After a transfer has failed: cancels the other side, and hears its reason. */
void cancel_transfer(const struct stream *failed, enum result result);

#endif
