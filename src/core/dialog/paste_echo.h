/*
 * Tells a text that the device prints from the echo of the same text.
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
 * does not echo, and the held matches are its own.
 *
 * Without --prompt, many lines are on their way at once, and bash echoes a line
 * again when it gets round to reading it. So there a match is also dropped if
 * the device's line ends in the whole of a line that was typed lately.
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

/* Each is the text of a --prompt or a --fail option, or NULL. */
struct matches {
    const struct text *prompt, *fail;
};

/* Zero it first, and then set `types_ahead`. */
struct paste_echo {
    bool types_ahead; /* Lines are typed without waiting for a prompt. */

    /* These are the visible bytes typed, with an LF after each finished line.
     */
    uint8_t typed[2 * PASTE_TYPED_KEPT];
    size_t typed_length;
    size_t
        line_start; /* The first line whose echo is incomplete starts here. */
    size_t cursor;  /* The next byte of that echo is due from here. */

    /* These are the last visible bytes heard. */
    uint8_t heard[2 * PASTE_HEARD_KEPT];
    size_t heard_length;
    enum sequence sequence;
    /* After the line's last byte, the device has moved its cursor back. */
    bool may_be_redrawing;
    size_t redrawn; /* It has printed this many visible bytes since then. */

    struct matches held;
    /* This text was typed, but the echo had not reached it when it matched. */
    const struct text *unexplained_fail;
    /* An LF has followed the held --fail text, and then this many visible
     * bytes. */
    bool fail_line_has_ended;
    size_t heard_since;
    const struct text
        *own_fail; /* This is set for one byte, once it is known. */
};

/* Forgets all that has been typed, and any match that is held. */
void paste_echo_forget(struct paste_echo *echo);
/* The text must have at most PASTE_TYPED_KEPT bytes. */
void paste_echo_note_typed(struct paste_echo *echo, struct text text);
/*
 * Takes a byte from the device, and the matches that end with it. Returns the
 * matches, new or held, that are now known to be the device's own.
 */
struct matches paste_echo_note_heard(struct paste_echo *echo, uint8_t byte,
                                     struct matches found);
/* Returns the held matches as the device's own, because it has fallen quiet. */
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
