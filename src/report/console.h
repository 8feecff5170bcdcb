/* Standard error: whole messages, and one line that is still changing. */
#ifndef REPORT_CONSOLE_H
#define REPORT_CONSOLE_H

#include "core/link.h"
#include "problem.h"

enum {
    CONSOLE_COLUMNS_MAX = 120
};

struct console {
    const char *program;
    bool muted;   /* it is the line, and the transfer is under way */
    bool redraws; /* a carriage return is welcome */
    size_t drawn; /* columns of the status line now showing */
    micros drawn_at;
    bool streaming; /* a line of the device's text is unfinished */

    /* What standard error has yet to take, so that ^S stalls no transfer. */
    char held[8 * PROBLEM_MAX];
    size_t held_length;
};

void console_init(struct console *console, const char *program,
                  bool always_redraws);
/* That the status line may take. */
size_t console_columns(void);

/* "program: message" on a line of its own, escaped. */
void console_say(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* The same, or "script:line: message" if it arose in a script. */
void console_complain(struct console *console, const struct problem *problem);
/* Shows the status line, over the last one if it can. Escape `text` first. */
void console_status(struct console *console, const char *text, size_t columns);
/* The same for ASCII, which is cut to fit. */
void console_status_ascii(struct console *console, const char *text);
/* Gives true at most once in each interval between status lines. */
bool console_status_is_due(struct console *console, micros now);
/* Adds to the device's line of text, which starts with a mark if `brief`. */
void console_stream(struct console *console, const char *escaped, bool brief);
/* Prints the words by which iTerm2's scripts know rz, even down the line. */
void console_wake_terminal(struct console *console);
/* While standard error is the line, nothing is printed. */
void console_mute(struct console *console, bool muted);
/* Something else may have been printed on the current row. */
void console_start_row(struct console *console);
/* Ends that line, or rubs out the status line. */
void console_clear(struct console *console);
/* Waits until standard error has taken everything. */
void console_flush(struct console *console);

#endif
