/* Separates a terminal's escape sequences from the text around them. */
#include "core/terminal.h"

static enum sequence next_in_sequence(enum sequence sequence, uint8_t byte)
{
    if (byte == '\033')
        return SEQUENCE_BEGUN;
    if (sequence == SEQUENCE_BEGUN && (byte == '[' || byte == ']'))
        return byte == '[' ? SEQUENCE_CONTROL : SEQUENCE_STRING;
    if (sequence == SEQUENCE_STRING)
        return byte == '\a' ? SEQUENCE_NONE : sequence;
    return byte >= ' ' && byte < (sequence == SEQUENCE_CONTROL ? '@' : '0')
               ? sequence
               : SEQUENCE_NONE;
}

bool terminal_in_sequence(enum sequence *sequence, uint8_t byte)
{
    const enum sequence before = *sequence;

    *sequence = next_in_sequence(before, byte);
    return before != SEQUENCE_NONE || *sequence != SEQUENCE_NONE;
}
