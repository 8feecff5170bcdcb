/*
 * This file reads frames for the receiver. It skips text, tries to read a
 * block, and after damage reads on until the line is quiet.
 */
#include "core/xmodem/receive_read.h"

#include <string.h>

enum {
    /* Noise may insert this many bytes into the late rest of a short block. */
    REMAINDER_SLACK = 4
};

/* Hears any text before a frame. Returns false if no other byte arrived. */
static bool skip_text(struct reader *reader, struct frame *frame,
                      micros deadline)
{
    struct stream *stream = reader->stream;
    int byte = stream_peek(stream, deadline);

    while (is_text(byte)) {
        stream_hear(stream, 0);
        frame->text_length++;
        if (stream->heard_at >= deadline)
            return false;
        byte =
            stream_peek(stream, stream->heard_at + waits_quiet(&reader->waits));
    }
    frame->began_at = stream_now(stream);
    return byte >= 0;
}

static bool read_up_to(struct reader *reader, struct frame *frame,
                       size_t length)
{
    struct waits *waits = &reader->waits;
    micros last = stream_now(reader->stream);

    while (frame->length < length) {
        const size_t got =
            stream_take(reader->stream, frame->bytes + frame->length,
                        length - frame->length, last + waits_for_byte(waits));
        const micros now = stream_now(reader->stream);

        if (got == 0) {
            reader->stopped_at = last;
            return false;
        }
        frame->length += got;
        waits->byte_gap = later(waits->byte_gap, now - last);
        last = now;
    }
    return true;
}

/*
 * Returns whether a valid block must be refused because stray bytes follow it
 * at once. A block with an inserted byte can pass its check, and the first 128
 * bytes of a 1K block of zeros always do. In both cases the extra bytes are the
 * only evidence.
 *
 * Some senders add a newline to every block, so stray bytes are allowed from
 * the second block in a row, and after the header that closes a batch. This
 * needs a strong check: a checksum is weak, and so is a CRC of zero unless text
 * follows it.
 */
static bool runs_on(struct reader *reader, const struct frame *frame,
                    uint64_t expected)
{
    struct stream *stream = reader->stream;
    const uint8_t *end = frame->bytes + frame->length;
    const micros now = stream_now(stream);
    const micros two_bytes =
        2 * (now - frame->began_at) / (micros)frame->length;
    const int next = two_bytes > 0 || stream_holds_input(stream)
                         ? stream_peek(stream, now + two_bytes)
                         : INPUT_TIMEOUT;
    const bool closes_batch = expected == 0 && frame->bytes[BLOCK_HEAD] == 0;
    const bool weak_check = reader->check == CHECK_SUM ||
                            (end[-1] == 0 && end[-2] == 0 && !is_text(next));
    const bool allowed = !weak_check && (reader->ran_on || closes_batch);

    reader->ran_on =
        next >= 0 && next != EOT && next != CAN && block_data_size(next) == 0;
    return reader->ran_on && !allowed;
}

/*
 * Works out which check a block has. A checksum block is one byte shorter than
 * a CRC block, so silence follows where the CRC's second byte would be.
 */
static enum check detect_check(struct reader *reader, struct frame *frame)
{
    const size_t length =
        block_length(block_data_size(frame->bytes[0]), CHECK_SUM);
    /* The wait is long, since a wrong guess would apply to the whole file. */
    const bool sum =
        read_up_to(reader, frame, length) &&
        block_valid(frame->bytes, length, CHECK_SUM) &&
        stream_peek(reader->stream, stream_now(reader->stream) +
                                        4 * waits_quiet(&reader->waits)) < 0;

    return sum ? CHECK_SUM : CHECK_CRC;
}

static enum trouble read_block(struct reader *reader, struct frame *frame,
                               uint64_t expected)
{
    const size_t size = block_data_size(stream_peek(reader->stream, 0));

    if (size == 0 || !read_up_to(reader, frame, BLOCK_HEAD) ||
        !block_head_valid(frame->bytes, frame->length))
        return TROUBLE_BAD_START;
    if (reader->either_check)
        reader->check = detect_check(reader, frame);
    if (!read_up_to(reader, frame, block_length(size, reader->check)))
        return TROUBLE_SHORT;
    if (!block_valid(frame->bytes, frame->length, reader->check))
        return TROUBLE_BAD_CHECK;
    return runs_on(reader, frame, expected) ? TROUBLE_LONG : TROUBLE_NONE;
}

/* Reads until the line is quiet, so that the sender will notice our reply. */
static void purge(struct reader *reader, struct frame *frame)
{
    struct stream *stream = reader->stream;
    const struct settings *settings = stream->settings;
    const micros limit = stream_now(stream) +
                         (stream->peer_seen ? settings->timeout : SECOND) +
                         wire_time(stream->link->baud, BLOCK_MAX);
    micros quiet = waits_quiet(&reader->waits);
    size_t purged = 0;

    while (stream_now(stream) < limit) {
        if (frame->length == BURST_MAX) {
            /* A YMODEM-g sender does not pause, so waiting is useless. */
            if (settings->check_plan == ASK_STREAM && stream->peer_seen)
                return;
            memmove(frame->bytes, frame->bytes + BURST_MAX - BLOCK_MAX,
                    BLOCK_MAX);
            frame->length = BLOCK_MAX;
        }
        const size_t got =
            stream_take(stream, frame->bytes + frame->length,
                        BURST_MAX - frame->length, stream_now(stream) + quiet);

        if (got == 0)
            return;
        frame->length += got;
        purged += got;
        /*
         * This much input is probably the middle of a block, so allow the same
         * pauses as inside any other block.
         */
        if (purged >= HALF_BLOCK && reader->waits.lossy)
            quiet = later(quiet, waits_for_byte(&reader->waits));
    }
}

/* Looks for the expected block at the end of a burst of junk. */
static bool find_block(const struct reader *reader, struct frame *frame,
                       uint64_t expected, size_t size)
{
    const size_t length = block_length(size, reader->check);

    if (frame->length <= length)
        return false;
    const size_t junk = frame->length - length;
    uint8_t *block = frame->bytes + junk;

    if (block[1] != (uint8_t)expected ||
        !block_valid(block, length, reader->check))
        return false;
    stream_notify(reader->stream, (struct event){.kind = EVENT_HEARD,
                                                 .time = frame->began_at,
                                                 .bytes = frame->bytes,
                                                 .length = junk});
    frame->bytes = block;
    frame->length = length;
    return true;
}

static enum frame_kind read_burst(struct reader *reader, struct frame *frame,
                                  uint64_t expected, bool eot_due)
{
    struct stream *stream = reader->stream;

    if (eot_due && stream_peek(stream, 0) == EOT) {
        frame->length = stream_take(stream, frame->bytes, 1, 0);
        return FRAME_EOT;
    }
    frame->trouble = read_block(reader, frame, expected);
    if (frame->trouble == TROUBLE_NONE)
        return FRAME_BLOCK;
    if (frame->trouble != TROUBLE_SHORT)
        purge(reader, frame);
    /* YMODEM-g does not search the junk, which may have been whole blocks. */
    if (stream->settings->check_plan != ASK_STREAM &&
        (find_block(reader, frame, expected, DATA_SMALL) ||
         find_block(reader, frame, expected, DATA_LARGE)))
        return FRAME_BLOCK;
    if (stream->settings->is_own_terminal && !stream->peer_seen &&
        frame->bytes[0] == ETX)
        return FRAME_CANCEL;
    return frame_classify(frame, reader->lone_can && frame->text_length == 0);
}

/*
 * Recognises the late rest of a short block. Its arrival shows that the line
 * stalled and that our timeout was too short, so the timeout is lengthened.
 */
static void note_remainder(struct reader *reader, struct frame *frame,
                           micros stopped_at)
{
    const size_t length = frame->text_length + frame->length;
    const size_t missing = reader->missing;

    reader->missing = 0;
    if (frame->kind == FRAME_DAMAGED && frame->trouble == TROUBLE_SHORT)
        reader->missing =
            block_length(block_data_size(frame->bytes[0]), reader->check) -
            frame->length;
    if (missing == 0 || frame->trouble != TROUBLE_BAD_START)
        return;
    reader->waits.byte_gap =
        later(reader->waits.byte_gap, 2 * (frame->began_at - stopped_at));
    if (length > missing + REMAINDER_SLACK || frame->kind == FRAME_EOT ||
        frame->kind == FRAME_CANCEL)
        return;
    frame->kind = FRAME_REMAINDER;
    frame->trouble = TROUBLE_LATE;
}

static void report(const struct reader *reader, const struct frame *frame,
                   uint64_t expected)
{
    struct event event = {.kind = EVENT_HEARD,
                          .time = frame->began_at,
                          .bytes = frame->bytes,
                          .length = frame->length,
                          .packet = block_describe(frame->bytes, frame->length,
                                                   expected, reader->check),
                          .trouble = frame->trouble};

    if (frame->kind == FRAME_BLOCK)
        event.kind = EVENT_PACKET_HEARD;
    else if (frame->kind == FRAME_DAMAGED || frame->kind == FRAME_REMAINDER)
        event.kind = EVENT_DAMAGE_HEARD;
    if (frame->kind == FRAME_DAMAGED &&
        frame->length == event.packet.expected_length)
        event.packet.right_check =
            block_right_check(frame->bytes, reader->check);
    stream_notify(reader->stream, event);
}

struct frame read_frame(struct reader *reader, uint64_t expected, bool eot_due,
                        micros deadline)
{
    const micros stopped_at = reader->stopped_at;
    struct frame frame = {.kind = FRAME_NOISE,
                          .trouble = TROUBLE_BAD_START,
                          .bytes = reader->buffer};

    if (skip_text(reader, &frame, deadline))
        frame.kind = read_burst(reader, &frame, expected, eot_due);
    else if (frame.text_length == 0)
        return (struct frame){.kind = FRAME_SILENCE, .bytes = reader->buffer};
    reader->lone_can = frame.length == 1 && frame.bytes[0] == CAN;
    note_remainder(reader, &frame, stopped_at);
    if (frame.length > 0)
        report(reader, &frame, expected);
    return frame;
}
