/*
 * Writes to a stream, at the pace that the settings ask for. A write that fails
 * closes the stream, so the next read gives INPUT_END.
 */
#ifndef CORE_OUTPUT_H
#define CORE_OUTPUT_H

#include "core/stream.h"

/* Writes the bytes of an EVENT_SENT or EVENT_PACKET_SENT. */
void output_write(struct stream *stream, struct event event);
/* The same, but a line that takes no data is given up after `limit`. */
void output_write_within(struct stream *stream, struct event event,
                         micros limit);
/* For packets that the caller reports itself. No echo is looked for. */
void output_unreported(struct stream *stream, const uint8_t *bytes,
                       size_t length);
/* One byte outside any packet. */
void output_byte(struct stream *stream, uint8_t byte);
/*
 * Writes what the line takes at once. If that is nothing, it waits until the
 * line can be written or read, so that an echo never blocks the caller.
 */
size_t output_some(struct stream *stream, struct text text, micros deadline);

#endif
