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

    /* The last visible bytes that the device printed are kept here. */
    uint8_t heard[DATA_ECHO_RUN];
    size_t heard_length;

    /*
     * A match has been found, and no reply has followed. The two times are
     * valid only while this is true.
     */
    bool is_suspected;
    micros first_match_at, last_match_at;
};

/* Adds bytes that have just been sent to the data that is searched. */
void data_echo_note_sent(struct data_echo *echo, const uint8_t *bytes,
                         size_t length);
/*
 * Forgets all but the last `length` bytes sent, because the receiver has the
 * rest.
 */
void data_echo_keep_last(struct data_echo *echo, uint64_t length);
/* Adds a byte that was heard, and looks for a match that ends with it. */
void data_echo_note_heard(struct data_echo *echo, uint8_t byte, micros now);
/* Ends the suspicion, because the receiver has shown that it is alive. */
void data_echo_note_reply(struct data_echo *echo);
/* Returns whether the unacknowledged data has these two bytes side by side. */
bool data_echo_holds_pair(const struct data_echo *echo, uint8_t first,
                          uint8_t second);

#endif
