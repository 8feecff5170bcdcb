/*
 * Reads ZMODEM headers and subpackets from the stream. The sender and the
 * receiver both use this reader.
 */
#ifndef ZMODEM_READ_H
#define ZMODEM_READ_H

#include "core/stream.h"
#include "core/zmodem/frame.h"

struct zreader {
    struct stream *stream;
    /*
     * The bytes before the next header are stale data, which was sent before
     * our ZRPOS arrived. They are dropped instead of being heard as text.
     */
    bool discarding;
    /* We are the sender, and the receiver's first ZRINIT has not come yet. */
    bool awaits_zrinit;
    /* The last bytes read were this many CANs in a row. */
    unsigned cans;

    /* After an XOFF, a sender pauses until this time. XON resets it to 0. */
    micros paused_until;
    /* The header that was just read is of a kind that usually ends in XON. */
    bool xon_is_due;
    /* The search for a header must end as soon as an XON ends the pause. */
    bool returns_at_xon;

    /* The last search for a header skipped a damaged header or junk. */
    bool skipped_damage;
    /* The last search met a header that stopped arriving before its end. */
    bool header_timed_out;
    /*
     * Stale data was still arriving at this time. Each skipped byte advances
     * the time by what a byte takes on the slowest line, but never past the
     * present. A steady flow therefore keeps up with the clock, and a trickle
     * falls behind.
     */
    micros stale_data_until;
    /* All searches together have skipped the ends of this many subpackets. */
    uint64_t skipped_subpackets;

    /*
     * The remaining fields serve has_suspect_length() in read_subpacket.c,
     * which catches errors that CRC-16 misses. last_length is the length of the
     * last valid subpacket in this frame, or 0 if there is none.
     */
    size_t last_length;
    /* The subpacket that was just refused had this length; 0 if none was. */
    size_t suspect_length;
    /* This sender has used a length that is not a power of two. */
    bool odd_lengths;
    /*
     * The last subpacket was the file's first, and may have gained a leading
     * NUL.
     */
    bool may_be_long;
};

/* The caller knows these facts about a subpacket before it is read. */
struct subpacket_context {
    /* This copy of the frame's header holds the subpacket's own position. */
    struct header frame;
    uint64_t file_size;
    /* The whole subpacket must have arrived by this time. */
    micros deadline;
};

struct subpacket {
    enum trouble trouble;
    enum frame_end end;
    size_t length;
};

/*
 * Returns the next valid header, and skips whatever comes before it. The header
 * must start by the deadline. If no header is found, one of the GOT_ types
 * gives the reason.
 */
struct header zread_header(struct zreader *reader, micros deadline);
/*
 * Reads a subpacket into `data`, which must have room for SUBPACKET_MAX + 1
 * bytes. If the other side cancels, the stream is closed.
 */
struct subpacket zread_subpacket(struct zreader *reader, uint8_t *data,
                                 struct subpacket_context context);
/* Measures the flow of stale data from now on; see stale_data_until. */
void zread_restart_flow(struct zreader *reader);
/* Returns RESULT_OK, unless the header means a cancel or a closed line. */
enum result zread_result(const struct zreader *reader, struct header header);
/*
 * Consumes `text` and returns true if it comes next. The bytes are not reported
 * as text from the device.
 */
bool zread_text(struct zreader *reader, const char *text, micros deadline);
/* Returns whether a header starts at the next byte, and consumes nothing. */
bool zread_header_is_next(struct zreader *reader, micros deadline);

#endif
