/*
 * Detects a line that returns our own bytes, as a loopback plug or two-wire
 * RS-485 does.
 *
 * Such bytes must never pass for replies. For example, XMODEM's block 6 begins
 * with 01 06 F9, and 06 is also ACK, so a sender could take the echo of a block
 * for its acknowledgement. We therefore remember the first three bytes of each
 * write, and compare them with the next bytes that are read. Three matches in a
 * row prove that the line echoes, and the stream then closes with RESULT_ECHO;
 * a mismatch starts the count again. The count carries over from one write to
 * the next, so a sender finds the echo in one block, and a receiver finds it
 * after three of its one-byte replies. With --echo nothing is compared, because
 * stream_write.c expects the echo and discards it.
 *
 * Of the three echo detectors, this one looks for an exact copy made by the
 * line itself, data_echo.h looks for fragments of the file printed by a console
 * that has replaced the receiver, and dialog/paste_echo.h follows the normal
 * echo of a pasted line so that it is not taken for the device's output.
 */
#ifndef CORE_ECHO_H
#define CORE_ECHO_H

#include <stdbool.h>

#include "core/link.h"

struct echo {
    /*
     * `sent` holds the first `length` bytes of the last write, and `compared`
     * of them have been checked against the input.
     */
    uint8_t sent[3];
    size_t length, compared;
    unsigned matches; /* This many of our bytes have come back in a row. */
    /* The byte after the possible echo has been checked for NUL. */
    bool checked_for_nul;
};

/*
 * Remembers the start of a write. A length of 0 turns the comparison off until
 * the next write.
 */
void echo_note_sent(struct echo *echo, const uint8_t *bytes, size_t length);
/*
 * Compares the first of the bytes that have just been read, of which there must
 * be at least one. Returns true when that proves that the line echoes.
 */
bool echo_note_heard(struct echo *echo, const uint8_t *bytes, size_t length,
                     bool peer_seen);

#endif
