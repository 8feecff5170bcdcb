/*
 * This file classifies a burst of bytes from the sender as a damaged block, an
 * EOT, a cancel or noise.
 */
#include "core/xmodem/receive_read.h"

#include <string.h>

enum {
    CLOSING_ZEROS_MIN = 4
};

bool frame_has_number(const struct frame *frame, uint64_t number)
{
    return block_head_valid(frame->bytes, frame->length) &&
           frame->bytes[1] == (uint8_t)number;
}

bool frame_resembles(const struct frame *frame, uint64_t number)
{
    const uint8_t *bytes = frame->bytes;
    const uint8_t pair[] = {(uint8_t)number, (uint8_t)~number};

    if (frame->length < BLOCK_HEAD || block_head_valid(bytes, frame->length))
        return frame_has_number(frame, number);
    if (memcmp(bytes, pair, 2) == 0 || memcmp(bytes + 1, pair, 2) == 0)
        return true;
    /*
     * A header or block 1 cannot be confused with an earlier block, so a weaker
     * match is enough.
     */
    return number <= 1 && block_data_size(bytes[0]) != 0 &&
           (bytes[1] == pair[0] || bytes[1] == pair[1] || bytes[2] == pair[1]);
}

/*
 * After its head, the closing header is all zeros, including its check. The
 * header of a file has a name and a check, so a single fault cannot make it
 * look like that. Bytes beyond the header's length are ignored, since they may
 * be a message that the sender prints as it exits.
 */
bool frame_resembles_closing_header(const struct frame *frame)
{
    const size_t end =
        least(frame->length, block_length(DATA_SMALL, CHECK_CRC));
    size_t zeros = 0;

    for (size_t i = BLOCK_HEAD; i < end; i++)
        zeros += frame->bytes[i] == 0 ? 1 : 0;
    return zeros >= CLOSING_ZEROS_MIN && BLOCK_HEAD + zeros + 1 >= end;
}

unsigned frame_count_eots(const struct frame *frame)
{
    unsigned eots = 0;

    for (size_t i = 0; i < frame->length; i++) {
        if (frame->bytes[i] == EOT)
            eots++;
        else if (!is_text(frame->bytes[i]))
            return 0;
    }
    return eots;
}

static size_t count_run(const struct frame *frame, size_t from, uint8_t byte)
{
    size_t end = from;

    while (end < frame->length && frame->bytes[end] == byte)
        end++;
    return end - from;
}

/*
 * Returns whether the frame is a cancel, which is a run of CANs with nothing
 * but text after it. File data can contain CANs too, so in the middle of a
 * burst they count only if the backspaces of a full cancel follow them.
 */
static bool holds_cancel(const struct frame *frame, bool after_can)
{
    size_t end = frame->length;

    while (end > 0 &&
           (is_text(frame->bytes[end - 1]) || frame->bytes[end - 1] >= 0x80))
        end--;
    size_t start = end;

    while (start > 0 && frame->bytes[start - 1] == CAN)
        start--;
    if (end - start >= 4 && count_run(frame, end, BACKSPACE) >= 4)
        return true;
    /*
     * Block 24 also starts with two CANs if noise turns its SOH into CAN. But
     * the next byte is then the complement 0xe7, which is not text.
     */
    return start <= 1 && end - start + (start == 0 && after_can ? 1 : 0) >= 2 &&
           (end == frame->length || is_text(frame->bytes[end]));
}

/*
 * The whole burst is examined, because a damaged block 4 can start with EOT,
 * and a damaged block 24 with CAN.
 */
enum frame_kind frame_classify(const struct frame *frame, bool after_can)
{
    const size_t eots = count_run(frame, 0, EOT);

    if (holds_cancel(frame, after_can))
        return FRAME_CANCEL;
    if (eots == frame->length)
        return FRAME_EOT;
    if (eots > 0 && frame_count_eots(frame) > 0)
        return FRAME_EOT_AND_MORE;
    if (frame->length >= HALF_BLOCK ||
        block_head_valid(frame->bytes, frame->length))
        return FRAME_DAMAGED;
    return eots > 0 ? FRAME_EOT_AND_MORE : FRAME_NOISE;
}
