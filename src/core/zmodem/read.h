/* Reads headers and subpackets, for either end. */
#ifndef ZMODEM_READ_H
#define ZMODEM_READ_H

#include "core/stream.h"
#include "core/zmodem/frame.h"

enum {
    BACKOFFS_MAX = 8,
    /* A silence that proves to be a stall, not a loss, doubles later waits. */
    STALLS_MAX = 5
};

/* Each silence in a row doubles the wait for an answer. */
static inline micros backed_off(micros wait, unsigned silences)
{
    return wait << (silences < BACKOFFS_MAX ? silences : BACKOFFS_MAX);
}

struct zreader {
    struct stream *stream;
    /* The silence after junk, or inside a header, that shows it was damaged. */
    micros quiet;
    bool discarding;     /* what comes before a header is data, not text */
    uint64_t discarded;  /* bytes, in all */
    bool skipped_damage; /* on the way to the last header */
    unsigned cans;       /* in a row */

    /* For the guard against two CRC-16 subpackets that pass as one. */
    size_t last_length; /* of a sound subpacket */
    bool doubted; /* the last was refused as two, so its copy is accepted */
};

struct subpacket {
    enum trouble trouble;
    bool cancelled;
    enum frame_end end;
    size_t length;
};

struct zreader zreader_for(struct stream *stream);
/* Skips whatever comes before it. The deadline is for its start. */
struct header zread_header(struct zreader *reader, micros deadline);
/*
 * `data` needs SUBPACKET_MAX + 1 bytes. `frame` is the header before it, with
 * the subpacket's own position. `gap` is the longest silence inside it.
 */
struct subpacket zread_subpacket(struct zreader *reader, uint8_t *data,
                                 struct header frame, micros gap);
/* Reads `text` if it is next, without reporting it as the device's words. */
bool zread_text(struct zreader *reader, const char *text, micros deadline);
/* Whether a header starts with the next byte. It reads nothing. */
bool zread_header_is_next(struct zreader *reader, micros deadline);

#endif
