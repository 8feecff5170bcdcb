/*
 * Notices the file's data coming back as text while a sender waits for a reply.
 *
 * A receiver is usually started from a shell or a boot monitor. If it crashes,
 * or the board restarts, that console reads the rest of the file, echoes it,
 * and runs it. The echo is seldom exact: a tty spells control bytes as "^A", a
 * line editor wraps and redraws, and prompts come in between. So blanks and
 * control bytes are dropped from both sides, and what remains is searched for a
 * short run. If we sent "rm -r /tmp/old\n" and hear "# rm -r /tm \rp/old", the
 * run "rm-r/tmp" is found in both.
 *
 * A match is only a suspicion. A live receiver may print the file's text too,
 * in a hex dump or a kernel message. So a sender that has a match merely stops
 * sending, and any valid reply lets it go on.
 */
#ifndef CORE_DATA_ECHO_H
#define CORE_DATA_ECHO_H

#include <stdbool.h>

#include "core/link.h"

enum {
    /* This many visible bytes in a row make a match. */
    DATA_ECHO_RUN = 8
};

struct data_echo {
    /*
     * The owner supplies this buffer, which must hold several blocks. The data
     * that has not been acknowledged lies between `start` and `end`. When the
     * buffer fills, the older half is forgotten.
     */
    uint8_t *sent;
    size_t capacity;
    size_t start, end;

    /* These are the last visible bytes that the device printed. */
    uint8_t heard[DATA_ECHO_RUN];
    size_t heard_length;

    /* The times of the first and the last match are valid while it is true. */
    bool is_suspected;
    micros first_match_at, last_match_at;
};

/* Adds to the data that is searched. */
void data_echo_note_sent(struct data_echo *echo, const uint8_t *bytes,
                         size_t length);
/* Forgets all but the last `length` bytes sent, as the rest has arrived. */
void data_echo_keep_last(struct data_echo *echo, uint64_t length);
/* Takes one byte that came outside any packet. */
void data_echo_note_heard(struct data_echo *echo, uint8_t byte, micros now);
/* Ends the suspicion, because the receiver has shown that it is alive. */
void data_echo_note_reply(struct data_echo *echo);
/* Returns whether these two bytes stand side by side in the data. */
bool data_echo_holds_pair(const struct data_echo *echo, uint8_t first,
                          uint8_t second);

#endif
