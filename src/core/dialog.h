/* Talks to a device's console, outside any transfer. */
#ifndef CORE_DIALOG_H
#define CORE_DIALOG_H

#include "core/stream.h"

struct text {
    const uint8_t *bytes;
    size_t length;
};

/* The text must last until the next step has ended. */
enum result dialog_type(struct stream *stream, struct text text);

#endif
