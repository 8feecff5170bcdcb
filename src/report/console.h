/* Standard error: whole messages, and one line that is still changing. */
#ifndef REPORT_CONSOLE_H
#define REPORT_CONSOLE_H

#include "core/link.h"
#include "problem.h"

enum {
    CONSOLE_COLUMNS_MAX = 120
};

/* These are the messages that --json repeats. */
enum message_kind {
    MESSAGE_WARNING,
    MESSAGE_FAILURE,
    MESSAGE_ADVICE,
    MESSAGE_DEVICE, /* This is a line that the device printed. */
    MESSAGE_KIND_COUNT
};

struct console_listener {
    void *context;
    void (*hear)(void *context, enum message_kind kind, const char *text);
};

struct console {
    const char *program;
    /* Summaries and warnings name this line, unless it is NULL. */
    const char *line_name;
    struct console_listener listener;
    bool muted;   /* it is the line, and the transfer is under way */
    bool redraws; /* a carriage return is welcome */
    size_t drawn; /* columns of the status line now showing */
    micros drawn_at;
    bool streaming; /* a line of the device's text is unfinished */

    /* What standard error has yet to take, so that ^S stalls no transfer. */
    char held[8 * PROBLEM_MAX];
    size_t held_length;

    /* Warnings from while it was muted, each ending in NUL. */
    char deferred[2 * PROBLEM_MAX];
    size_t deferred_length;
};

void console_init(struct console *console, const char *program,
                  bool always_redraws);
void console_name_line(struct console *console, const char *line_name);
void console_set_listener(struct console *console,
                          struct console_listener listener);
/* The width that the status line may take. */
size_t console_columns(void);

/* "program: message" on a line of its own, escaped. */
void console_say(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* The same, with the line's name before the message. */
void console_report(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Does that too, but while muted it keeps the message for later, if there is
 * room. */
void console_warn(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Says what may explain a failure. */
void console_advise(struct console *console, const char *text);
/* Tells only the listener. */
void console_pass_on(const struct console *console, enum message_kind kind,
                     const char *text);
/* Says it, as "script:line: message" if it arose in a script. */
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
void console_print_rz_banner(struct console *console);
/* While standard error is the line, nothing is printed. */
void console_mute(struct console *console, bool muted);
/* Ends that for good, starts a new row if asked, and gives the warnings. */
void console_unmute(struct console *console, bool new_row);
/* Ends an unfinished line, or rubs out the status line. */
void console_clear(struct console *console);
/* Prints a line as it is, without the program's name. */
void console_print_line(struct console *console, const char *text);
/* Waits until standard error has taken everything. */
void console_flush(struct console *console);

#endif
