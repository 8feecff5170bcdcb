/* Tells a text that the device prints from the echo of the same text. */
#ifndef DIALOG_PASTE_ECHO_H
#define DIALOG_PASTE_ECHO_H

#include "core/device_text.h"

enum {
    TYPED_KEPT = 16384 /* at the least */
};

/* What has been typed lately. */
struct typed {
    size_t length;
    size_t echoed; /* up to here, as far as is known */
    uint8_t bytes[2 * TYPED_KEPT];
};

void typed_forget(struct typed *typed);
/* At most TYPED_KEPT bytes. */
void typed_add(struct typed *typed, struct text text);
/* `heard` ends in `match`. */
bool typed_is_echo(struct typed *typed, struct text heard, struct text match);

#endif
