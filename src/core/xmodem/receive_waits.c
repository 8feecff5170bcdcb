#include "core/xmodem/receive_waits.h"

/* Above the 16 ms that a USB adapter may hold a byte. */
#define QUIET_MIN (20 * MILLISECOND)
#define QUIET_MAX (500 * MILLISECOND)
/* RT-Thread pauses 0.7 s inside a block and 2 s between blocks. */
#define GAP_PATIENT SECOND
#define NUDGE_PATIENT (3 * SECOND)
/* Leaves a sender that acts on a garbled ACK the time to do so. */
#define NUDGE_MARGIN (40 * MILLISECOND)

enum {
    BACKOFFS_MAX = 8
};

static micros back_off(micros wait, micros factor, unsigned times)
{
    for (unsigned i = 0; i < times && i < BACKOFFS_MAX; i++)
        wait *= factor;
    return wait;
}

static micros measured_quiet(const struct patience *patience)
{
    return QUIET_MIN + 2 * later(patience->gap, wire_time(patience->baud, 1));
}

micros patience_quiet(const struct patience *patience)
{
    if (patience->settings->relaxed)
        return GAP_PATIENT;
    return earlier(measured_quiet(patience), QUIET_MAX);
}

micros patience_gap(const struct patience *patience)
{
    const struct settings *settings = patience->settings;

    /* A stream cannot recover, so there is nothing to gain by haste. */
    if (settings->relaxed || settings->ask == ASK_STREAM)
        return later(settings->timeout, GAP_PATIENT);
    if (!patience->lossy)
        return GAP_PATIENT;
    return earlier(
        back_off(measured_quiet(patience), 2, patience->short_blocks),
        NUDGE_PATIENT);
}

micros patience_nudge(const struct patience *patience)
{
    const struct settings *settings = patience->settings;
    micros wait = NUDGE_PATIENT;

    if (settings->relaxed)
        return settings->timeout;
    if (patience->lossy && patience->trip > 0)
        wait = earlier(wait, 2 * patience->trip + measured_quiet(patience) +
                                 NUDGE_MARGIN);
    /* Steeply: while the line stalls, each nudge costs the sender a try. */
    return earlier(
        back_off(wait, 4,
                 patience->nudges + (patience->short_blocks > 0 ? 1 : 0)),
        settings->timeout);
}

void patience_note_good_block(struct patience *patience)
{
    patience->gap -= patience->gap / 4;
    patience->trip -= patience->trip / 8;
    patience->short_blocks = patience->nudges = 0;
}
