#include "report/console.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "report/escape.h"

enum {
    /* The window in which minicom shows what comes down its pipe. */
    COLUMNS_OFF_TERMINAL = 70,
    COLUMNS_MIN = 10,
    NUMBER_ROOM = 24,
    INTERRUPT_ECHO = 2 /* "^C" */
};

void console_init(struct console *console, const char *program)
{
    *console =
        (struct console){.program = program, .redraws = isatty(STDERR_FILENO)};
}

size_t console_columns(void)
{
    struct winsize window;

    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 ||
        window.ws_col < COLUMNS_MIN)
        return COLUMNS_OFF_TERMINAL;
    return window.ws_col < CONSOLE_COLUMNS_MAX ? window.ws_col
                                               : CONSOLE_COLUMNS_MAX;
}

/* A terminal program may have left the terminal raw. */
static const char *line_end(void)
{
    const tcflag_t adds_return = OPOST | ONLCR;
    struct termios settings;

    return tcgetattr(STDERR_FILENO, &settings) == 0 &&
                   (settings.c_oflag & adds_return) != adds_return
               ? "\r\n"
               : "\n";
}

/* If standard error fails there is nowhere to say so, hence the casts. */
void console_clear(struct console *console)
{
    if (console->drawn > 0)
        (void)fprintf(stderr, "\r%*s\r", (int)console->drawn + INTERRUPT_ECHO,
                      "");
    if (console->streaming)
        (void)fputs(line_end(), stderr);
    console->drawn = 0;
    console->streaming = false;
}

void console_say(struct console *console, const char *format, ...)
{
    char text[PROBLEM_MAX];
    char escaped[2 * PROBLEM_MAX];
    va_list arguments;

    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);

    va_end(arguments);
    if (length < 0 || console->muted)
        return;
    console_clear(console);
    escape_text(escaped, sizeof escaped, text, SIZE_MAX);
    (void)fprintf(stderr, "%s: %s%s", console->program, escaped, line_end());
}

void console_complain(struct console *console, const struct problem *problem)
{
    const char *program = console->program;
    char place[PROBLEM_MAX];

    if (problem->script != NULL) {
        escape_text(place, sizeof place - NUMBER_ROOM, problem->script,
                    SIZE_MAX);
        (void)snprintf(place + strlen(place), NUMBER_ROOM, ":%zu",
                       problem->line);
        console->program = place;
    }
    console_say(console, "%s", problem->text);
    console->program = program;
}

void console_status(struct console *console, const char *text, size_t columns)
{
    const size_t stale =
        console->drawn > columns ? console->drawn - columns : 0;

    if (console->muted)
        return;
    if (console->streaming)
        console_clear(console);
    if (console->redraws) {
        (void)fprintf(stderr, "\r%s%*s", text, (int)stale, "");
        console->drawn = columns;
    } else {
        (void)fprintf(stderr, "%s\n", text);
    }
}

void console_stream(struct console *console, const char *text)
{
    if (console->muted)
        return;
    if (!console->streaming) {
        console_clear(console);
        if (console->device_mark != NULL)
            (void)fputs(console->device_mark, stderr);
        else
            (void)fprintf(stderr, "%s: the device says: ", console->program);
        console->streaming = true;
    }
    (void)fputs(text, stderr);
}

void console_wake_terminal(struct console *console)
{
    console_clear(console);
    (void)fputs("rz waiting to receive.", stderr);
    console->streaming = !console->muted;
}
