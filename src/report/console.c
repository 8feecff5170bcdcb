/*
 * Writes messages and the status line to standard error. Output goes through a
 * queue, so that a blocked standard error holds up the transfer only when the
 * queue is half full.
 */
#include "report/console.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <termios.h>
#include <unistd.h>

#include "report/phrase.h"

#define REDRAW_INTERVAL (100 * MILLISECOND)
#define LOG_INTERVAL SECOND

enum {
    /*
     * minicom shows the output that it reads from our pipe in a window of this
     * width.
     */
    COLUMNS_OFF_TERMINAL = 70,
    COLUMNS_MIN = 10,
    /* These columns stay free, so that an echoed ^C does not wrap the line. */
    SPARE_COLUMNS = 3,
    /* A pipe or tty accepts this many bytes once select() finds it writable. */
    WRITE_MAX = 256,
    /* The terminal's echo of an interrupt, "^C", is this wide. */
    INTERRUPT_ECHO = 2
};

void console_init(struct console *console, const char *program,
                  bool always_redraws)
{
    *console = (struct console){
        .program = program, .redraws = always_redraws || isatty(STDERR_FILENO)};
}

void console_name_line(struct console *console, const char *line_name)
{
    console->line_name = line_name;
}

void console_set_listener(struct console *console,
                          struct console_listener listener)
{
    console->listener = listener;
}

void console_notify_listener(const struct console *console,
                             enum message_kind kind, const char *text)
{
    if (console->listener.notify != NULL)
        console->listener.notify(console->listener.context, kind, text);
}

size_t console_columns(void)
{
    struct winsize window;

    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 ||
        window.ws_col < COLUMNS_MIN)
        return COLUMNS_OFF_TERMINAL - SPARE_COLUMNS;
    return least(window.ws_col, CONSOLE_COLUMNS_MAX) - SPARE_COLUMNS;
}

/*
 * Returns the line ending to print. A terminal program may have left the
 * terminal in raw mode, where we must add the CR ourselves.
 */
static const char *line_end(void)
{
    const tcflag_t adds_return = OPOST | ONLCR;
    struct termios settings;

    return tcgetattr(STDERR_FILENO, &settings) == 0 &&
                   (settings.c_oflag & adds_return) != adds_return
               ? "\r\n"
               : "\n";
}

static bool is_blocked(void)
{
    struct timeval none = {0};
    fd_set set;

    FD_ZERO(&set);
    FD_SET(STDERR_FILENO, &set);
    return select(STDERR_FILENO + 1, NULL, &set, NULL, &none) == 0;
}

/*
 * Writes the queue, stopping when standard error would block unless `may_wait`
 * is set. If a write fails or a signal interrupts it, the queue is discarded.
 */
static void write_queue(struct console *console, bool may_wait)
{
    size_t done = 0;

    while (done < console->queue_length && (may_wait || !is_blocked())) {
        const size_t left = console->queue_length - done;
        const ssize_t written =
            write(STDERR_FILENO, console->queue + done, least(left, WRITE_MAX));

        done += written > 0 ? (size_t)written : left;
    }
    console->queue_length -= done;
    memmove(console->queue, console->queue + done, console->queue_length);
}

void console_flush(struct console *console)
{
    write_queue(console, true);
}

PRINTF_LIKE(2, 3)
static void put(struct console *console, const char *format, ...)
{
    va_list arguments;

    if (console->queue_length > sizeof console->queue / 2)
        console_flush(console);
    const size_t room = sizeof console->queue - console->queue_length;

    va_start(arguments, format);
    const int length = vsnprintf(console->queue + console->queue_length, room,
                                 format, arguments);

    va_end(arguments);
    if (length > 0)
        console->queue_length += least((size_t)length, room - 1);
    write_queue(console, false);
}

void console_clear(struct console *console)
{
    if (console->drawn > 0)
        put(console, "\r%*s\r", (int)console->drawn + INTERRUPT_ECHO, "");
    if (console->streaming)
        put(console, "%s", line_end());
    console->drawn = 0;
    console->streaming = false;
}

static void say_as(struct console *console, const char *name, const char *text)
{
    char escaped[2 * PROBLEM_MAX];

    if (console->muted)
        return;
    console_clear(console);
    escape_text(escaped, sizeof escaped, text, SIZE_MAX);
    put(console, "%s: %s%s", name, escaped, line_end());
}

void console_say(struct console *console, const char *format, ...)
{
    char text[PROBLEM_MAX];
    va_list arguments;

    va_start(arguments, format);
    if (vsnprintf(text, sizeof text, format, arguments) >= 0)
        say_as(console, console->program, text);
    va_end(arguments);
}

static void say_with_line_name(struct console *console, const char *text)
{
    if (console->line_name != NULL)
        console_say(console, "%s: %s", console->line_name, text);
    else
        say_as(console, console->program, text);
}

void console_report(struct console *console, const char *format, ...)
{
    char text[PROBLEM_MAX];
    va_list arguments;

    va_start(arguments, format);
    if (vsnprintf(text, sizeof text, format, arguments) >= 0)
        say_with_line_name(console, text);
    va_end(arguments);
}

void console_warn(struct console *console, const char *format, ...)
{
    static const char label[] = "warning: ";
    char text[PROBLEM_MAX];
    va_list arguments;

    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);

    va_end(arguments);
    if (length < 0)
        return;
    const size_t size = strlen(text) + 1;

    console_notify_listener(
        console, MESSAGE_WARNING,
        strncmp(text, label, strlen(label)) == 0 ? text + strlen(label) : text);
    if (!console->muted) {
        say_with_line_name(console, text);
    } else if (size <= sizeof console->deferred - console->deferred_length) {
        memcpy(console->deferred + console->deferred_length, text, size);
        console->deferred_length += size;
    }
}

void console_advise(struct console *console, const char *text)
{
    console_notify_listener(console, MESSAGE_ADVICE, text);
    say_as(console, console->program, text);
}

void console_print_line(struct console *console, const char *text)
{
    console_clear(console);
    put(console, "%s%s", text, line_end());
}

void console_print_problem(struct console *console,
                           const struct problem *problem)
{
    const struct phrase line = phrase_of(":%zu", problem->line);
    char place[PROBLEM_MAX];

    console_notify_listener(console, MESSAGE_FAILURE, problem->text);
    if (problem->script == NULL) {
        say_as(console, console->program, problem->text);
        return;
    }
    escape_text(place, sizeof place - sizeof line.text, problem->script,
                SIZE_MAX);
    memcpy(place + strlen(place), line.text, strlen(line.text) + 1);
    say_as(console, place, problem->text);
}

void console_status(struct console *console, const char *text, size_t columns)
{
    const size_t stale =
        console->drawn > columns ? console->drawn - columns : 0;

    if (console->muted || is_blocked())
        return;
    if (console->streaming)
        console_clear(console);
    if (console->redraws) {
        put(console, "\r%s%*s", text, (int)stale, "");
        console->drawn = columns;
    } else {
        put(console, "%s\n", text);
    }
}

void console_status_ascii(struct console *console, const char *text)
{
    const struct phrase cut = phrase_of("%.*s", (int)console_columns(), text);

    console_status(console, cut.text, strlen(cut.text));
}

bool console_status_is_due(struct console *console, micros now)
{
    if (now - console->drawn_at <
        (console->redraws ? REDRAW_INTERVAL : LOG_INTERVAL))
        return false;
    console->drawn_at = now;
    return true;
}

void console_stream(struct console *console, const char *escaped, bool brief)
{
    if (console->muted)
        return;
    if (!console->streaming) {
        console_clear(console);
        if (brief)
            put(console, "| ");
        else
            put(console, "%s: the device says: ", console->program);
        console->streaming = true;
    }
    put(console, "%s", escaped);
}

void console_print_rz_banner(struct console *console)
{
    console_clear(console);
    put(console, "%s", "rz waiting to receive.");
    console->streaming = !console->muted;
}

void console_mute(struct console *console, bool muted)
{
    console->muted = muted;
}

void console_unmute(struct console *console, bool new_row)
{
    console->streaming |= console->muted && new_row;
    console->muted = false;
    for (size_t at = 0; at < console->deferred_length;
         at += strlen(console->deferred + at) + 1)
        say_with_line_name(console, console->deferred + at);
    console->deferred_length = 0;
}
