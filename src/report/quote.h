/* Shows the device's text: as it comes, while we wait, or after a failure. */
#ifndef REPORT_QUOTE_H
#define REPORT_QUOTE_H

#include "report/console.h"
#include "report/options.h"

enum {
    QUOTED_LINE_MAX = 200
};

/* Where a terminal's escape sequence has got to. */
enum sequence {
    SEQUENCE_NONE,
    SEQUENCE_BEGUN,
    SEQUENCE_CONTROL, /* ESC [ */
    SEQUENCE_STRING   /* ESC ], as for a window's title */
};

/* A line of the device's, without those, or the protocol's own bytes. */
struct shown_line {
    uint8_t bytes[QUOTED_LINE_MAX];
    size_t length;
    enum sequence sequence;
    bool has_words; /* and not only prompts */
};

struct quoter {
    struct console *console;
    const struct report_options *options;
    const struct device_text *text;

    struct shown_line line; /* that is being shown as it comes */
    size_t shown;           /* of that */
    bool shown_any;
    micros previewed_at;
};

/* `waiting` is for a transfer that has yet to begin. */
void quote_note(struct quoter *quoter, const struct event *event, bool waiting);
/* Prints the last lines since data last moved, unless a script has shown them.
 */
void quote_last_lines(struct quoter *quoter);

#endif
