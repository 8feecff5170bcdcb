/* Notices our own bytes coming back, which must never pass for replies. */
#ifndef CORE_ECHO_H
#define CORE_ECHO_H

#include <stdbool.h>

#include "core/link.h"

struct echo {
    uint8_t sent[3];         /* the start of the last write */
    size_t length, compared; /* of that */
    unsigned returned;       /* bytes of ours, in a row */
    bool is_followed;        /* the byte after the possible echo is checked */
};

void echo_note_sent(struct echo *echo, const uint8_t *bytes, size_t length);
/* Returns whether the line has now proved to echo. */
bool echo_note_heard(struct echo *echo, const uint8_t *bytes, size_t length,
                     bool peer_seen);

#endif
