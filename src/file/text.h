/* CP/M text: lines end in CR LF, and the file ends at ^Z. */
#ifndef FILE_TEXT_H
#define FILE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CPM_RECORD = 128,
    CPM_LITTER_MAX = 1024 /* after the ^Z, in the last block */
};

/* Zero it for each file. */
struct cpm_text {
    uint64_t seen;     /* bytes of input */
    uint64_t ended_at; /* the value of `seen` after the first ^Z, or 0 */
    uint64_t bytes_after_eof_mark; /* bytes after that, up to where the padding
                                      begins */
    uint8_t start[4];
    uint8_t last;
    bool exact;            /* the size is exact, so what follows ^Z is data */
    const char *objection; /* why the input cannot be treated as text */
};

/* `out` needs twice `length`. Both return the number of bytes put there. */
size_t text_encode(struct cpm_text *text, const uint8_t *in, size_t length,
                   uint8_t *out);
size_t text_encode_end(const struct cpm_text *text, uint8_t *out);

/* `out` needs one byte more than `length`. */
size_t text_decode(struct cpm_text *text, const uint8_t *in, size_t length,
                   uint8_t *out);
size_t text_decode_end(struct cpm_text *text, uint8_t *out);

#endif
