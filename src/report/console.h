/*
 * Prints to standard error. The output consists of complete messages and at
 * most one unfinished line, which is either the status line or a line of the
 * device's text.
 */
#ifndef REPORT_CONSOLE_H
#define REPORT_CONSOLE_H

#include "core/link.h"
#include "problem.h"

enum {
    CONSOLE_COLUMNS_MAX = 120
};

/* Messages of these kinds also go to the listener, for --json to repeat. */
enum message_kind {
    MESSAGE_WARNING,
    MESSAGE_FAILURE,
    MESSAGE_ADVICE,
    /* The message is a line that the device printed. */
    MESSAGE_DEVICE,
    MESSAGE_KIND_COUNT
};

struct console_listener {
    void *context;
    void (*notify)(void *context, enum message_kind kind, const char *text);
};

struct console {
    const char *program;
    /* Summaries and warnings begin with this name, unless it is NULL. */
    const char *line_name;
    struct console_listener listener;
    /*
     * Output is suppressed, because standard error is the line and is in use.
     */
    bool muted;
    /* The status line may be redrawn in place with a carriage return. */
    bool redraws;
    /* The status line on display is this many columns wide, or 0 if absent. */
    size_t drawn;
    micros drawn_at;
    /* A line of the device's text has been started but not ended. */
    bool streaming;

    /*
     * Output waits here until standard error accepts it, so that pressing ^S on
     * the terminal does not stall a transfer.
     */
    char queue[8 * PROBLEM_MAX];
    size_t queue_length;

    /* Warnings are saved here while the console is muted. Each ends in NUL. */
    char deferred[2 * PROBLEM_MAX];
    size_t deferred_length;
};

/* With `always_redraws`, the status line is redrawn even off a terminal. */
void console_init(struct console *console, const char *program,
                  bool always_redraws);
void console_name_line(struct console *console, const char *line_name);
void console_set_listener(struct console *console,
                          struct console_listener listener);
/* Returns the number of columns that the status line may use. */
size_t console_columns(void);

/* Prints "program: message" on a line of its own, with the message escaped. */
void console_say(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Prints as console_say() does, with the line's name before the message. */
void console_report(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/*
 * Prints a warning as console_report() does, and passes it to the listener.
 * While the console is muted, the warning is saved for later if there is room.
 */
void console_warn(struct console *console, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Prints advice that may explain a failure, and passes it to the listener. */
void console_advise(struct console *console, const char *text);
/* Passes a message to the listener without printing it. */
void console_notify_listener(const struct console *console,
                             enum message_kind kind, const char *text);
/*
 * Prints a problem and passes it to the listener. A problem that arose in a
 * script is printed as "script:line: message".
 */
void console_print_problem(struct console *console,
                           const struct problem *problem);
/*
 * Shows the status line, in place of the previous one if it can be redrawn.
 * `text` must already be escaped, and `columns` is its width.
 */
void console_status(struct console *console, const char *text, size_t columns);
/* Shows ASCII text as the status line, truncated to fit. */
void console_status_ascii(struct console *console, const char *text);
/*
 * Returns true, and restarts the interval, if it is time for a new status line.
 */
bool console_status_is_due(struct console *console, micros now);
/*
 * Appends to the line of device text on display. A new line starts with "| " if
 * `brief` is set, and otherwise with "program: the device says: ".
 */
void console_stream(struct console *console, const char *escaped, bool brief);
/*
 * Prints the banner by which iTerm2's scripts recognize rz. The banner is
 * printed even if standard error is the line.
 */
void console_print_rz_banner(struct console *console);
/* Suppresses or allows output. Mute while standard error is the line. */
void console_mute(struct console *console, bool muted);
/*
 * Allows output for the rest of the job, and prints the saved warnings. With
 * `new_row`, a console that was muted starts its next message on a new row.
 */
void console_unmute(struct console *console, bool new_row);
/* Ends an unfinished line of device text, or erases the status line. */
void console_clear(struct console *console);
/* Prints a line as it is, without the program's name. */
void console_print_line(struct console *console, const char *text);
/* Waits until all queued output has been written to standard error. */
void console_flush(struct console *console);

#endif
