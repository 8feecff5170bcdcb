/*
 * Distinguishes a text that the device prints from the echo of the same text.
 *
 * With --fail FAILED, the line `mount /data || echo "mount FAILED"` brings that
 * word back twice if it fails: once in its echo, and once as output. Counting
 * would not do, since many devices echo nothing, and line editors add spaces
 * and line ends, or draw a line twice. So we follow the echo through the typed
 * line, comparing only visible ASCII and ignoring case.
 *
 * A match whose text occurs in that line is held back. The echo is complete
 * when all the line's bytes have come in order, with anything between them, and
 * are followed by LF or by text that is not a redraw. It is also complete when
 * the line's last 16 bytes and LF have come, since an editor may scroll a long
 * line. Completion drops the held matches. If the device falls quiet first, it
 * does not echo, and the held matches are its own output.
 *
 * Without --prompt, many lines are in transit at once, and bash echoes a line
 * again when it gets round to reading it. In that case a match is also dropped
 * if the device's line ends with the whole of a recently typed line.
 */
#ifndef DIALOG_PASTE_ECHO_H
#define DIALOG_PASTE_ECHO_H

#include "core/device_text.h"
#include "core/terminal.h"

enum {
    /* At least this many typed bytes, and this many heard ones, are kept. */
    PASTE_TYPED_KEPT = 16384,
    PASTE_HEARD_KEPT = 1024
};

/*
 * Each field points to the text of a --prompt or --fail option that has
 * matched, or is NULL.
 */
struct matches {
    const struct text *prompt, *fail;
};

/* Zero this structure before its first use, and then set `types_ahead`. */
struct paste_echo {
    bool types_ahead; /* Lines are typed without waiting for a prompt. */

    /*
     * The visible bytes that we have typed are kept here in lower case, with an
     * LF after each finished line.
     */
    uint8_t typed[2 * PASTE_TYPED_KEPT];
    size_t typed_length;
    /* The first line whose echo is incomplete starts at this index. */
    size_t line_start;
    size_t cursor; /* The echo of that line has reached this index. */

    /* The last visible bytes that were heard are kept here, in lower case. */
    uint8_t heard[2 * PASTE_HEARD_KEPT];
    size_t heard_length;
    enum sequence sequence;
    /* After the line's last byte, the device has moved its cursor back. */
    bool may_be_redrawing;
    /* The device has printed this many visible bytes since it moved back. */
    size_t redrawn;

    /* These matches are held back, because they may be part of an echo. */
    struct matches held;
    /*
     * This --fail text occurs in what we typed, but the echo had not reached it
     * when it matched.
     */
    const struct text *unexplained_fail;
    /*
     * These fields say whether an LF has followed the held --fail text, and how
     * many visible bytes have come since that LF.
     */
    bool fail_line_has_ended;
    size_t heard_since_fail_line;
    /*
     * A held --fail text has proved to be the device's own output.
     * paste_echo_note_heard returns it and clears this field.
     */
    const struct text *confirmed_fail;
};

/* Forgets all that has been typed, and any match that is held. */
void paste_echo_forget(struct paste_echo *echo);
/* Records text that we have typed, at most PASTE_TYPED_KEPT bytes at a time. */
void paste_echo_note_typed(struct paste_echo *echo, struct text text);
/*
 * Takes a byte from the device, and the matches that end with it. Returns the
 * matches, new or held, that are now known to be the device's own.
 */
struct matches paste_echo_note_heard(struct paste_echo *echo, uint8_t byte,
                                     struct matches found);
/*
 * Returns the held matches as the device's own output, and forgets them. Call
 * this when the device has fallen quiet.
 */
struct matches paste_echo_release(struct paste_echo *echo);

/* Returns whether the line whose echo is due has been typed to its end. */
bool paste_echo_line_is_typed(const struct paste_echo *echo);
/* Returns whether nothing has been typed after that line. */
bool paste_echo_line_is_last(const struct paste_echo *echo);

static inline bool paste_echo_holds_fail(const struct paste_echo *echo)
{
    return echo->held.fail != NULL || echo->unexplained_fail != NULL;
}

static inline bool paste_echo_holds_any(const struct paste_echo *echo)
{
    return echo->held.prompt != NULL || paste_echo_holds_fail(echo);
}

#endif
