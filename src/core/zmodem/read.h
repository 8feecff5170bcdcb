/* Reads headers and subpackets, for either end. */
#ifndef ZMODEM_READ_H
#define ZMODEM_READ_H

#include "core/stream.h"
#include "core/zmodem/frame.h"

struct zreader {
    struct stream *stream;
    bool discarding;    /* what comes before a header is stale data, not text */
    bool awaits_zrinit; /* A sender has yet to hear its receiver. */
    unsigned cans;      /* in a row */

    /* A sender must pause until this time, because of an XOFF; 0 if it need
     * not. */
    micros paused_until;
    bool xon_is_due;     /* The last header usually ends in one. */
    bool returns_at_xon; /* The search for a header ends when the pause does. */

    /* What was skipped in the search for headers. */
    bool skipped_damage;   /* on the way to the last one */
    bool header_broke_off; /* Silence cut a header short on the way. */
    /*
     * Stale data was still arriving at this time. Each skipped byte moves it on
     * by its time on the slowest of lines, so a mere trickle falls behind.
     */
    micros flowing_at;
    uint64_t skipped_subpackets;

    /* For the guard against what CRC-16 lets by. */
    size_t last_length;    /* of a sound subpacket in this frame, or 0 */
    size_t doubted_length; /* of the one refused last, or 0 */
    bool odd_lengths;      /* are this sender's habit */
    bool may_be_long; /* the last subpacket may have gained a leading NUL */
};

/* What is known of a subpacket before it is read. */
struct subpacket_due {
    struct header frame; /* with the subpacket's own position */
    uint64_t file_size;
    micros deadline; /* for its end */
};

struct subpacket {
    enum trouble trouble;
    enum frame_end end;
    size_t length;
};

/* Skips whatever comes before it. The deadline is for its start. */
struct header zread_header(struct zreader *reader, micros deadline);
/* `data` needs SUBPACKET_MAX + 1 bytes. A cancel closes the stream. */
struct subpacket zread_subpacket(struct zreader *reader, uint8_t *data,
                                 struct subpacket_due due);
/* Measures the flow of stale data from now on; see flowing_at. */
void zread_restart_flow(struct zreader *reader);
/* RESULT_OK, unless the header is a cancel or the end of the line. */
enum result zread_result(const struct zreader *reader, struct header header);
/* Reads `text` if it is next, without reporting it as the device's words. */
bool zread_text(struct zreader *reader, const char *text, micros deadline);
/* Whether a header starts with the next byte. It reads nothing. */
bool zread_header_is_next(struct zreader *reader, micros deadline);

#endif
