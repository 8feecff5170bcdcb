/* Follows the escape sequences that a device prints for a terminal. */
#ifndef CORE_TERMINAL_H
#define CORE_TERMINAL_H

#include <stdbool.h>
#include <stdint.h>

/* These states say how much of an escape sequence has been read. */
enum sequence {
    SEQUENCE_NONE,
    SEQUENCE_BEGUN,   /* ESC has come. */
    SEQUENCE_CONTROL, /* ESC [ has come. */
    SEQUENCE_STRING   /* ESC ] has come, as for a window's title. */
};

/* Takes the next byte, and returns whether it belongs to an escape sequence. */
bool terminal_in_sequence(enum sequence *sequence, uint8_t byte);

#endif
