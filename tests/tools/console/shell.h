/*
 * Simulates a console, which prompts, echoes what is typed, lets the line be
 * edited, and runs it. Each kind is modelled on a real console.
 */
#ifndef TESTS_SHELL_H
#define TESTS_SHELL_H

#include <stdbool.h>

#include "core/device_text.h"

enum shell_kind {
    /* dash runs on a canonical tty, which echoes a control byte as "^A". */
    SHELL_CANONICAL,
    /* bash also runs its line at ^O, and wraps its echo at 80 columns. */
    SHELL_READLINE,
    /* U-Boot has a short line buffer, and erases the line at ^X. */
    SHELL_UBOOT,
    /* dash runs on a tty that has been left raw, so nothing is echoed. */
    SHELL_NO_ECHO
};

enum {
    SHELL_LINE_MAX = 4095
};

struct shell {
    /* The caller sets these, and zeroes the rest. */
    enum shell_kind kind;
    const struct link *link;
    const char *prompt;
    /* Runs a finished line. If this is NULL, shell_complain() is used. */
    void (*run)(struct shell *shell, struct text line);
    void *context;

    uint8_t line[SHELL_LINE_MAX];
    size_t length;
    bool after_ctrl_x; /* For readline, ^X begins a command of two keys. */
};

void shell_prompt(struct shell *shell);
/* Processes one byte that has been typed. */
void shell_take(struct shell *shell, uint8_t byte);
/*
 * Prints an "unknown command" error, unless the line's first word is echo or is
 * empty.
 */
void shell_complain(struct shell *shell, struct text line);
void shell_write(const struct shell *shell, struct text text);

#endif
