/*
 * A console on the simulated line: it prompts, echoes what is typed, lets the
 * line be edited, and runs it. Each kind is modelled on a real one.
 */
#ifndef TESTS_SHELL_H
#define TESTS_SHELL_H

#include <stdbool.h>

#include "core/device_text.h"

enum shell_kind {
    /* This is dash on a canonical tty, which spells a control byte as "^A". */
    SHELL_CANONICAL,
    /* This is bash, which runs its line at ^O too, and wraps at 80 columns. */
    SHELL_READLINE,
    /* U-Boot has a short line, and erases it at ^X. */
    SHELL_UBOOT,
    /* This is dash on a tty that has been left raw, so nothing is echoed. */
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
    /* This runs a line. If it is NULL, only echo is a known command. */
    void (*run)(struct shell *shell, struct text line);
    void *context;

    uint8_t line[SHELL_LINE_MAX];
    size_t length;
    bool after_ctrl_x; /* For readline, ^X begins a command of two keys. */
};

void shell_prompt(struct shell *shell);
/* Takes one byte that has been typed. */
void shell_take(struct shell *shell, uint8_t byte);
/* Says that the line's first word is no command, unless it is echo. */
void shell_complain(struct shell *shell, struct text line);
void shell_write(const struct shell *shell, struct text text);

#endif
