/*
 * Declares the functions that show a step to the user: its progress, the
 * device's text, and the summary at its end.
 */
#ifndef REPORT_SHOW_H
#define REPORT_SHOW_H

#include "core/terminal.h"
#include "report/console.h"
#include "report/facts.h"

/* These functions are defined in progress.c. */

void progress_awaiting_port(struct console *console, const struct facts *facts);
/* Announces what a step that is starting will wait for: a peer or a text. */
void progress_waiting(struct console *console, const struct facts *facts,
                      uint32_t baud);
void progress_note(struct console *console, const struct facts *facts,
                   const struct event *event);

/* These functions are defined in summary.c. */

/*
 * Prints the summary or warning that an event calls for, if any. If the sink
 * has just rejected a file, `file_problem` holds the reason.
 */
void summary_note(struct console *console, const struct facts *facts,
                  const struct event *event,
                  const struct problem *file_problem);
/* Prints the summary of a step that has succeeded. */
void summary_of_step(struct console *console, const struct facts *facts);

/* The remaining declarations belong to quote.c. */

enum {
    QUOTED_LINE_MAX = 200
};

/*
 * A shown_line holds one line of the device's text, without its escape
 * sequences and protocol bytes.
 */
struct shown_line {
    uint8_t bytes[QUOTED_LINE_MAX];
    size_t length;
    enum sequence sequence;
    /*
     * The line has something besides spaces and the letters C, K and G, with
     * which receivers prompt.
     */
    bool has_words;
};

struct quoter {
    struct console *console;
    const struct facts *facts;

    /* This line is being shown live, as its bytes arrive. */
    struct shown_line line;
    /* This many bytes of `line` have been printed. */
    size_t shown;
    /* Some text has been shown live while the console was not muted. */
    bool shown_any;
    micros previewed_at;

    /* A --fail text matched in this line, which is empty if none has. */
    struct shown_line matched;
    bool matched_is_unfinished;
};

/* Shows or previews any device text in the event, as the options require. */
void quote_note(struct quoter *quoter, const struct event *event);
/*
 * Quotes the last lines that the device has printed since data last moved,
 * unless a script has already shown them. With `explains_failure`, the lines
 * are also passed to the console's listener.
 */
void quote_last_lines(const struct quoter *quoter, bool explains_failure);
/* Returns the line that the device has not finished, ready to be quoted. */
struct shown_line quote_unfinished_line(const struct device_text *text);

#endif
