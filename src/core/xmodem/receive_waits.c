/*
 * How long the receiver waits. It is patient on a clean line, because some
 * senders die at any NAK. Once the line is lossy it goes by what it has
 * measured.
 */
#include "core/xmodem/receive_read.h"

/* Above the 16 ms that a USB adapter may hold a byte. */
#define QUIET_MIN (20 * MILLISECOND)
#define QUIET_MAX (500 * MILLISECOND)
/* RT-Thread pauses 0.7 s inside a block and 2 s between blocks. */
#define BYTE_WAIT SECOND
#define BLOCK_WAIT (3 * SECOND)
/* Leaves a sender that acts on a garbled ACK the time to do so. */
#define BLOCK_MARGIN (40 * MILLISECOND)

enum {
    BACKOFFS_MAX = 8
};

static micros back_off(micros wait, micros factor, unsigned times)
{
    for (unsigned i = 0; i < times && i < BACKOFFS_MAX; i++)
        wait *= factor;
    return wait;
}

static micros measured_quiet(const struct waits *waits)
{
    return QUIET_MIN +
           2 * later(waits->byte_gap, wire_time(waits->stream->link->baud, 1));
}

micros waits_quiet(const struct waits *waits)
{
    if (waits->stream->settings->relaxed)
        return BYTE_WAIT;
    return earlier(measured_quiet(waits), QUIET_MAX);
}

micros waits_for_byte(const struct waits *waits)
{
    const struct settings *settings = waits->stream->settings;

    /* A stream cannot recover, so there is nothing to gain by haste. */
    if (settings->relaxed || settings->check_plan == ASK_STREAM)
        return later(settings->timeout, BYTE_WAIT);
    if (!waits->lossy)
        return BYTE_WAIT;
    return earlier(back_off(measured_quiet(waits), 2, waits->short_blocks),
                   BLOCK_WAIT);
}

micros waits_for_block(const struct waits *waits)
{
    const struct settings *settings = waits->stream->settings;
    micros wait = BLOCK_WAIT;

    if (settings->relaxed)
        return settings->timeout;
    if (waits->lossy)
        wait = earlier(wait, 2 * waits->round_trip + measured_quiet(waits) +
                                 BLOCK_MARGIN);
    /* Steeply: while the line stalls, each NAK costs the sender a try. */
    return earlier(
        back_off(wait, 4, waits->timeouts + (waits->short_blocks > 0 ? 1 : 0)),
        settings->timeout);
}

/* The peaks fade, so that one stall does not slow the rest of the file. */
void waits_note_good_block(struct waits *waits)
{
    waits->byte_gap -= waits->byte_gap / 4;
    waits->round_trip -= waits->round_trip / 8;
    waits->short_blocks = waits->timeouts = 0;
}
