/* Reads the file that is being pasted, and converts its line ends. */
#ifndef DIALOG_PASTE_INPUT_H
#define DIALOG_PASTE_INPUT_H

#include "core/dialog/dialog.h"

enum {
    PASTE_CHUNK = 4096
};

/* Set `source` and `eol`, and zero the other fields. */
struct paste_input {
    const struct source *source;
    enum eol eol;

    uint8_t bytes[PASTE_CHUNK];
    /* The bytes from `start` to `end` have yet to be typed. */
    size_t start, end;
    bool has_ended;
    bool is_past_bom;
    bool looks_binary;

    /* Lines count from 1, and this line was the last to be begun. */
    uint64_t line;
    bool in_line;
    bool after_cr; /* An LF that comes next belongs to the same line end. */
};

/*
 * A piece is the text to type next: a line, part of a line, or several lines.
 */
struct paste_piece {
    uint8_t bytes[TEXT_MAX];
    size_t length;
    /* The piece was made from this many bytes of the file. */
    size_t file_bytes;
    bool ends_line;
};

/*
 * Reads more of the file if the buffer is empty, but waits only briefly for a
 * pipe. Returns false if the source has failed.
 */
bool paste_input_fill(struct paste_input *input);
/* Returns whether there is something to type now. */
bool paste_input_is_ready(const struct paste_input *input);
/*
 * Moves buffered text into the piece, converting its line ends. If `by_line` is
 * true, the piece stops at the first line end.
 */
void paste_input_take(struct paste_input *input, bool by_line,
                      struct paste_piece *piece);

#endif
