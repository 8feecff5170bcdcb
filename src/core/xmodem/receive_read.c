#include "core/xmodem/receive_read.h"

#include <string.h>

enum {
    REMAINDER_SLACK = 4 /* for inserted bytes */
};

bool frame_numbered(const struct frame *frame, uint64_t number)
{
    return block_head_valid(frame->bytes, frame->length) &&
           frame->bytes[1] == (uint8_t)number;
}

bool frame_resembles(const struct frame *frame, uint64_t number)
{
    const uint8_t *bytes = frame->bytes;
    const uint8_t pair[] = {(uint8_t)number, (uint8_t)~number};

    if (frame->length < BLOCK_HEAD || block_head_valid(bytes, frame->length))
        return frame_numbered(frame, number);
    if (memcmp(bytes, pair, 2) == 0 || memcmp(bytes + 1, pair, 2) == 0)
        return true;
    /* A first block has no earlier one to be mistaken for. */
    return number <= 1 && block_data_size(bytes[0]) != 0 &&
           (bytes[1] == pair[0] || bytes[1] == pair[1] || bytes[2] == pair[1]);
}

/* Returns false if nothing but text came. */
static bool skip_text(struct frame *frame, struct channel *channel,
                      micros quiet, micros deadline)
{
    int byte = channel_peek(channel, deadline);

    while (is_text(byte)) {
        channel_hear(channel, 0);
        frame->skipped++;
        if (channel->heard_at >= deadline)
            return false;
        byte = channel_peek(channel, channel->heard_at + quiet);
    }
    frame->began_at = channel_now(channel);
    return byte != NO_BYTE;
}

static bool read_up_to(struct frame *frame, struct channel *channel,
                       struct patience *patience, size_t length)
{
    micros last = channel_now(channel);

    while (frame->length < length) {
        const size_t got =
            channel_take(channel, frame->bytes + frame->length,
                         length - frame->length, last + patience_gap(patience));
        const micros now = channel_now(channel);

        if (got == 0) {
            frame->cut_at = last;
            return false;
        }
        frame->length += got;
        patience->gap = later(patience->gap, now - last);
        last = now;
    }
    return true;
}

/*
 * An inserted byte passes the checksum once in 256 times and the CRC once in
 * 65,536, and the first 128 bytes of a 1K block of zeros always pass. What
 * gives them away is that the line is still busy, within two bytes at the
 * block's own pace. If the CRC holds and that happens again, it is the sender's
 * habit.
 */
static bool runs_on(struct frame *frame, struct channel *channel)
{
    const uint8_t *end = frame->bytes + frame->length;
    const micros now = channel_now(channel);
    const micros wait = 2 * (now - frame->began_at) / (micros)frame->length;
    const int next = wait > 0 || channel_holds_input(channel)
                         ? channel_peek(channel, now + wait)
                         : NO_BYTE;
    const bool closes_batch =
        frame->expected == 0 && frame->bytes[BLOCK_HEAD] == 0;
    const bool weak = frame->check == CHECK_SUM ||
                      (end[-1] == 0 && end[-2] == 0 && !is_text(next));
    const bool habit = frame->ran_on || closes_batch;

    frame->ran_on = next != NO_BYTE && next != EOT && next != CAN &&
                    block_data_size(next) == 0;
    return frame->ran_on && (weak || !habit);
}

/* Both prompts have gone out: a checksum block is one that stops sooner. */
static void detect_check(struct frame *frame, struct channel *channel,
                         struct patience *patience)
{
    const size_t length =
        block_length(block_data_size(frame->bytes[0]), CHECK_SUM);
    const bool sum =
        read_up_to(frame, channel, patience, length) &&
        block_valid(frame->bytes, length, CHECK_SUM) &&
        channel_peek(channel, channel_now(channel) +
                                  4 * patience_quiet(patience)) == NO_BYTE;

    frame->check = sum ? CHECK_SUM : CHECK_CRC;
}

/* On failure, frame->trouble says why. */
static bool read_block(struct frame *frame, struct channel *channel,
                       struct patience *patience)
{
    const size_t size = block_data_size(channel_peek(channel, 0));

    if (size == 0 || !read_up_to(frame, channel, patience, BLOCK_HEAD) ||
        !block_head_valid(frame->bytes, frame->length))
        return false;
    frame->trouble = TROUBLE_SHORT;

    if (frame->either_check)
        detect_check(frame, channel, patience);
    if (!read_up_to(frame, channel, patience, block_length(size, frame->check)))
        return false;
    if (!block_valid(frame->bytes, frame->length, frame->check))
        frame->trouble = TROUBLE_BAD_CHECK;
    else if (runs_on(frame, channel))
        frame->trouble = TROUBLE_LONG;
    else
        return true;
    return false;
}

/* Reads until the line is quiet, so that the sender will hear our answer. */
static void purge(struct frame *frame, struct channel *channel,
                  const struct patience *patience)
{
    micros quiet = patience_quiet(patience);
    size_t purged = 0;
    const struct settings *settings = channel->settings;
    micros now = channel_now(channel);
    const micros limit = now + (channel->started ? settings->timeout : SECOND) +
                         wire_time(channel->link->baud, BLOCK_MAX);

    while (now < limit) {
        if (frame->length == sizeof frame->bytes) {
            if (settings->ask == ASK_STREAM && channel->started)
                return; /* a stream does not pause */
            memmove(frame->bytes, frame->bytes + frame->length - BLOCK_MAX,
                    BLOCK_MAX);
            frame->length = BLOCK_MAX;
        }
        const size_t got =
            channel_take(channel, frame->bytes + frame->length,
                         sizeof frame->bytes - frame->length, now + quiet);

        if (got == 0)
            return;
        frame->length += got;
        now = channel_now(channel);
        /* We are in the middle of some block, so its pauses may come too. */
        purged += got;
        if (purged >= FRAME_WRECK_MIN && patience->lossy)
            quiet = later(quiet, patience_gap(patience));
    }
}

/* Finds the block we want at the very end of a burst that began with junk. */
static bool salvage(struct frame *frame, struct channel *channel, size_t size)
{
    const size_t length = block_length(size, frame->check);

    if (frame->length <= length)
        return false;
    const size_t junk = frame->length - length;
    const uint8_t *block = frame->bytes + junk;

    if (block[1] != (uint8_t)frame->expected ||
        !block_valid(block, length, frame->check))
        return false;
    channel_notify(channel, (struct event){.kind = EVENT_HEARD,
                                           .time = frame->began_at,
                                           .bytes = frame->bytes,
                                           .length = junk});
    memmove(frame->bytes, block, length);
    frame->length = length;
    return true;
}

static size_t count_run(const struct frame *frame, size_t from, uint8_t byte)
{
    size_t end = from;

    while (end < frame->length && frame->bytes[end] == byte)
        end++;
    return end - from;
}

static bool only_text_from(const struct frame *frame, size_t from)
{
    while (from < frame->length && is_text(frame->bytes[from]))
        from++;
    return from == frame->length;
}

/*
 * CANs that only a message or a shell prompt follows. Data can hold them too,
 * so deep in a burst, where a sender was stopped, they need their backspaces.
 */
static bool holds_cancel(const struct frame *frame, unsigned cans_before)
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
    /* Block 24 with its SOH hit is two CANs too, but then comes 0xe7. */
    return start <= 1 && end > start &&
           end - start + (start == 0 ? cans_before : 0) >= 2 &&
           (end == frame->length || is_text(frame->bytes[end]));
}

/* Whole bursts are judged, since block 4 can start EOT and block 24 CAN. */
static enum frame_kind classify(const struct frame *frame,
                                struct channel *channel)
{
    const size_t eots = count_run(frame, 0, EOT);
    const bool typed_cancel = channel->settings->keyboard &&
                              !channel->started && frame->bytes[0] == ETX;

    if (typed_cancel || holds_cancel(frame, channel->cans))
        return FRAME_CANCEL;
    channel->cans = frame->length == 1 && frame->bytes[0] == CAN ? 1 : 0;
    if (eots == frame->length)
        return FRAME_EOT;
    if (eots > 0 && only_text_from(frame, eots))
        return FRAME_EOT_AND_MORE;
    if (frame->length >= FRAME_WRECK_MIN ||
        block_head_valid(frame->bytes, frame->length))
        return FRAME_DAMAGED;
    return eots > 0 ? FRAME_EOT_AND_MORE : FRAME_NOISE;
}

static void report(const struct frame *frame, const struct channel *channel)
{
    struct event event = {.kind = EVENT_HEARD,
                          .time = frame->began_at,
                          .bytes = frame->bytes,
                          .length = frame->length,
                          .packet =
                              block_describe(frame->bytes, frame->length,
                                             frame->expected, frame->check),
                          .trouble = frame->trouble};

    if (frame->kind == FRAME_BLOCK)
        event.kind = EVENT_PACKET_HEARD;
    else if (frame->kind == FRAME_DAMAGED || frame->kind == FRAME_REMAINDER)
        event.kind = EVENT_DAMAGE_HEARD;
    if (frame->kind == FRAME_DAMAGED &&
        frame->length == event.packet.due_length)
        event.packet.right_check =
            block_right_check(frame->bytes, frame->check);
    channel_notify(channel, event);
}

static void read_burst(struct frame *frame, struct channel *channel,
                       struct patience *patience)
{
    frame->kind = FRAME_EOT;
    if (frame->eot_due && channel_peek(channel, 0) == EOT) {
        frame->length = channel_take(channel, frame->bytes, 1, 0);
        if (!channel_holds_input(channel))
            return;
    }
    frame->kind = FRAME_BLOCK;
    if (frame->length == 0 && read_block(frame, channel, patience))
        return;
    if (frame->trouble != TROUBLE_SHORT)
        purge(frame, channel, patience);
    /* Not in a stream, where the junk may have been whole blocks. */
    if (channel->settings->ask == ASK_STREAM ||
        !(salvage(frame, channel, DATA_SMALL) ||
          salvage(frame, channel, DATA_LARGE)))
        frame->kind = classify(frame, channel);
}

/* If the rest of a short block turns up, the line stalls: we were too quick. */
static void track_remainder(struct frame *frame, struct patience *patience,
                            micros cut_at)
{
    const size_t length = frame->skipped + frame->length;
    const size_t missing = frame->missing;

    frame->missing = 0;
    if (frame->kind == FRAME_DAMAGED && frame->trouble == TROUBLE_SHORT)
        frame->missing =
            block_length(block_data_size(frame->bytes[0]), frame->check) -
            frame->length;
    if (missing == 0 || frame->trouble != TROUBLE_BAD_START)
        return;
    patience->gap = later(patience->gap, 2 * (frame->began_at - cut_at));
    if (length > missing + REMAINDER_SLACK || frame->kind == FRAME_EOT ||
        frame->kind == FRAME_CANCEL)
        return;
    frame->kind = FRAME_REMAINDER;
    frame->trouble = TROUBLE_LATE;
    frame->missing = length < missing ? missing - length : 0;
}

void frame_read(struct frame *frame, struct channel *channel,
                struct patience *patience, micros deadline)
{
    const micros cut_at = frame->cut_at;

    frame->length = frame->skipped = 0;
    frame->trouble = TROUBLE_BAD_START;
    if (skip_text(frame, channel, patience_quiet(patience), deadline))
        read_burst(frame, channel, patience);
    else
        frame->kind = frame->skipped > 0 ? FRAME_NOISE : FRAME_SILENCE;
    if (frame->kind == FRAME_SILENCE)
        return;
    if (frame->kind == FRAME_BLOCK)
        channel->cans = 0;
    track_remainder(frame, patience, cut_at);
    if (frame->length > 0)
        report(frame, channel);
}
