/*
 * Converts between Unix text and CP/M text, in which lines end in CR LF and the
 * file ends at a ^Z.
 */
#ifndef FILE_TEXT_H
#define FILE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    CPM_RECORD = 128,
    /* Up to this many leftover bytes may follow the ^Z in the last block. */
    CPM_TRAILING_MAX = 1024
};

/* This structure holds the state of a conversion. Zero it for each file. */
struct cpm_text {
    /* This many bytes of input have been seen. */
    uint64_t seen;
    /* `seen` had this value just after the first ^Z; it is 0 until then. */
    uint64_t ended_at;
    /* This many bytes lie between that ^Z and the start of the padding. */
    uint64_t bytes_after_eof_mark;
    uint8_t start[4];
    uint8_t last;
    /* The file's size is exact, so whatever follows the ^Z is real data. */
    bool exact;
    /* This message says why the input cannot be treated as text, or is NULL. */
    const char *error;
};

/*
 * text_encode() converts to CP/M text, and needs room for twice `length` bytes
 * in `out`. text_encode_end() adds the final ^Z if it is missing. Both return
 * the number of bytes put in `out`.
 */
size_t text_encode(struct cpm_text *text, const uint8_t *in, size_t length,
                   uint8_t *out);
size_t text_encode_end(const struct cpm_text *text, uint8_t *out);

/*
 * text_decode() converts from CP/M text, and needs room for `length` + 1 bytes
 * in `out`. text_decode_end() adds a final CR that was held back. Both return
 * the number of bytes put in `out`.
 */
size_t text_decode(struct cpm_text *text, const uint8_t *in, size_t length,
                   uint8_t *out);
size_t text_decode_end(struct cpm_text *text, uint8_t *out);

#endif
