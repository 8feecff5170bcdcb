/* Talks to a device's console, outside any transfer. */
#ifndef CORE_DIALOG_H
#define CORE_DIALOG_H

#include "core/stream.h"

/* `text` must last until the next step has ended. */
enum result dialog_type(struct stream *stream, const uint8_t *text,
                        size_t length);

#endif
