/* Reads the file that is being pasted, and converts its line ends. */
#ifndef DIALOG_PASTE_INPUT_H
#define DIALOG_PASTE_INPUT_H

#include "core/dialog/dialog.h"

enum {
    PASTE_CHUNK = 4096
};

/* Set the first two, and zero the rest. */
struct paste_input {
    const struct source *source;
    enum eol eol;

    uint8_t bytes[PASTE_CHUNK];
    size_t start, end; /* The bytes between these have yet to be typed. */
    bool has_ended;
    bool is_past_bom;
    bool looks_binary;

    uint64_t line; /* This is the last line begun, counted from 1. */
    bool in_line;
    bool after_cr; /* An LF that comes next belongs to the same line end. */
};

/* This is one line, or a part of one, or several. */
struct paste_piece {
    uint8_t bytes[TEXT_MAX];
    size_t length;
    size_t file_bytes; /* It was made from this many bytes of the file. */
    bool ends_line;
};

/*
 * Reads more of the file if none is in hand, but waits only briefly for a pipe.
 * Returns false if the source has failed.
 */
bool paste_input_fill(struct paste_input *input);
/* Returns whether there is something to type now. */
bool paste_input_is_ready(const struct paste_input *input);
/* Takes what is in hand, as far as the first line end if `by_line` is true. */
void paste_input_take(struct paste_input *input, bool by_line,
                      struct paste_piece *piece);

#endif
