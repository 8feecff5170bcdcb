/*
 * This file computes the receiver's timeouts. They are long on a clean line,
 * because some senders abort at any NAK. Once the line has proved lossy, they
 * follow the measured pauses and round trips.
 */
#include "core/xmodem/receive_read.h"

/* This exceeds the 16 ms for which a USB adapter may hold a byte. */
#define QUIET_MIN (20 * MILLISECOND)
#define QUIET_MAX (500 * MILLISECOND)
/*
 * RT-Thread's sender pauses for 0.7 s inside a block and for 2 s between
 * blocks, and would abort if a shorter timeout made us send NAK.
 */
#define BYTE_WAIT SECOND
#define BLOCK_WAIT (3 * SECOND)
/* This margin gives a sender time to react to a garbled ACK by itself. */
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

    /*
     * YMODEM-g cannot recover from an error, so a short timeout gains nothing.
     */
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
    /*
     * The timeout backs off steeply, because each NAK that we send during a
     * stall uses up one of the sender's tries.
     */
    return earlier(
        back_off(wait, 4, waits->timeouts + (waits->short_blocks > 0 ? 1 : 0)),
        settings->timeout);
}

/*
 * The measurements decay, so that one stall does not slow the rest of the file.
 */
void waits_note_good_block(struct waits *waits)
{
    waits->byte_gap -= waits->byte_gap / 4;
    waits->round_trip -= waits->round_trip / 8;
    waits->short_blocks = waits->timeouts = 0;
}
