/* Compares the input with the start of our last write. echo.h explains why. */
#include "core/echo.h"

#include <string.h>

enum {
    /*
     * The line echoes if this many bytes in a row match. Two matches could both
     * be caused by noise.
     */
    MATCHES_FOR_PROOF = 3
};

void echo_note_sent(struct echo *echo, const uint8_t *bytes, size_t length)
{
    echo->compared = 0;
    echo->checked_for_nul = false;
    echo->length = least(length, sizeof echo->sent);
    memcpy(echo->sent, bytes, echo->length);
}

/*
 * Matches count only once the peer has been seen. Until then an echo is
 * harmless, and may only mean that the peer's tty is not yet in raw mode.
 */
bool echo_note_heard(struct echo *echo, const uint8_t *bytes, size_t length,
                     bool peer_seen)
{
    const uint8_t byte = bytes[0];
    const size_t next = echo->compared == echo->length ? 0 : 1;

    /*
     * After a one-byte write, a real echo is followed by the peer's next
     * packet, and no packet starts with NUL. If a NUL follows, the byte before
     * it was the start of a damaged packet, so the count begins again.
     */
    if (echo->length == 1 && !echo->checked_for_nul && next < length) {
        echo->checked_for_nul = true;
        if (bytes[next] == 0) {
            echo->compared = echo->length;
            echo->matches = 0;
        }
    }
    if (echo->compared == echo->length)
        return false;
    if (byte == echo->sent[echo->compared++])
        return peer_seen && ++echo->matches == MATCHES_FOR_PROOF;
    echo->compared = echo->length;
    echo->matches = 0;
    return false;
}
