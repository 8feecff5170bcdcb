/* What is shown of a step: its progress, the device's text, and its end. */
#ifndef REPORT_SHOW_H
#define REPORT_SHOW_H

#include "core/terminal.h"
#include "report/console.h"
#include "report/facts.h"

/* In progress.c. */

void progress_awaiting_port(struct console *console, const struct facts *facts);
/* At the start of a step that waits for a peer, or for a text. */
void progress_waiting(struct console *console, const struct facts *facts,
                      uint32_t baud);
void progress_note(struct console *console, const struct facts *facts,
                   const struct event *event);

/* In summary.c. */

/* `file_problem` has the sink's reason, if it has just turned a file down. */
void summary_note(struct console *console, const struct facts *facts,
                  const struct event *event,
                  const struct problem *file_problem);
/* After a step that succeeded. */
void summary_of_step(struct console *console, const struct facts *facts);

/* In quote.c. */

enum {
    QUOTED_LINE_MAX = 200
};

/* A line of the device's text, without escape sequences or protocol bytes. */
struct shown_line {
    uint8_t bytes[QUOTED_LINE_MAX];
    size_t length;
    enum sequence sequence;
    bool has_words; /* and not only prompts */
};

struct quoter {
    struct console *console;
    const struct facts *facts;

    struct shown_line line; /* that is being shown as it comes */
    size_t shown;           /* of that */
    bool shown_any;
    micros previewed_at;

    /* This is the line in which a --fail text matched, if one has. */
    struct shown_line matched;
    bool matched_is_unfinished;
};

void quote_note(struct quoter *quoter, const struct event *event);
/* The last lines since data last moved, unless a script has shown them. */
void quote_last_lines(const struct quoter *quoter, bool explains_failure);
/* Returns the line that the device has not finished, ready to be quoted. */
struct shown_line quote_unfinished_line(const struct device_text *text);

#endif
