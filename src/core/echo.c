#include "core/echo.h"

#include <string.h>

enum {
    RETURNS_FOR_PROOF = 3 /* two could be a pair of line hits */
};

void echo_note_sent(struct echo *echo, const uint8_t *bytes, size_t length)
{
    echo->compared = 0;
    echo->is_followed = false;
    echo->length = least(length, sizeof echo->sent);
    memcpy(echo->sent, bytes, echo->length);
}

/* Before the peer is seen an echo is harmless: its tty may still be cooked. */
bool echo_note_heard(struct echo *echo, const uint8_t *bytes, size_t length,
                     bool peer_seen)
{
    const uint8_t byte = bytes[0];
    const size_t next = echo->compared == echo->length ? 0 : 1;

    /* No packet starts with NUL, so the byte before it began a bad one. */
    if (echo->length == 1 && !echo->is_followed && next < length) {
        echo->is_followed = true;
        if (bytes[next] == 0) {
            echo->compared = echo->length;
            echo->returned = 0;
        }
    }
    if (echo->compared == echo->length)
        return false;
    if (byte == echo->sent[echo->compared++])
        return peer_seen && ++echo->returned == RETURNS_FOR_PROOF;
    echo->compared = echo->length;
    echo->returned = 0;
    return false;
}
