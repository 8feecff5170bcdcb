/*
 * Implements the echo, line editing and error messages of each kind of
 * simulated console that shell.h lists.
 */
#include "console/shell.h"

#include <stdio.h>
#include <string.h>

#include "core/ascii.h"

enum {
    CTRL_O = 0x0f,
    CTRL_U = 0x15,
    CTRL_X = 0x18,
    DELETE = 0x7f,
    COLUMNS = 80,
    UBOOT_LINE_MAX = 512
};

void shell_write(const struct shell *shell, struct text text)
{
    const struct link *link = shell->link;
    size_t written = 0;

    /* The simulated line never accepts only part of a write. */
    if (text.length > 0)
        (void)link->write(link->context, text.bytes, text.length, &written,
                          link->now(link->context) + SECOND);
}

static void print(const struct shell *shell, const char *text)
{
    shell_write(shell, text_of(text));
}

void shell_prompt(struct shell *shell)
{
    if (shell->kind == SHELL_READLINE)
        print(shell, "\033[?2004h");
    print(shell, shell->prompt);
}

/*
 * Prints a word in an error message. bash shows bytes above '~' as octal
 * escapes, whereas dash and U-Boot print them unchanged.
 */
static void print_word(const struct shell *shell, struct text word)
{
    for (size_t i = 0; i < word.length; i++) {
        char escaped[8];

        (void)snprintf(escaped, sizeof escaped, "\\%03o", word.bytes[i]);
        if (shell->kind == SHELL_READLINE && word.bytes[i] > '~')
            print(shell, escaped);
        else
            shell_write(shell, (struct text){word.bytes + i, 1});
    }
}

void shell_complain(struct shell *shell, struct text line)
{
    const bool is_uboot = shell->kind == SHELL_UBOOT;
    struct text word = {line.bytes, 0};

    while (word.length < line.length && line.bytes[word.length] != ' ')
        word.length++;
    if (word.length == 0 || (word.length == strlen("echo") &&
                             text_ends_with(word, text_of("echo"))))
        return;
    print(shell, is_uboot ? "Unknown command '" : "sh: ");
    print_word(shell, word);
    print(shell, is_uboot ? "' - try 'help'\r\n" : ": not found\r\n");
}

static void end_line(struct shell *shell)
{
    if (shell->kind != SHELL_NO_ECHO)
        print(shell,
              shell->kind == SHELL_READLINE ? "\r\n\033[?2004l\r" : "\r\n");
    (shell->run != NULL ? shell->run : shell_complain)(
        shell, (struct text){shell->line, shell->length});
    shell->length = 0;
    shell_prompt(shell);
}

static void erase(struct shell *shell, size_t count)
{
    for (; count > 0 && shell->length > 0; count--, shell->length--)
        print(shell, "\b \b");
}

static void insert(struct shell *shell, uint8_t byte)
{
    const char caret[] = {'^', (char)(byte ^ 0x40), '\0'};

    if (shell->length ==
        (shell->kind == SHELL_UBOOT ? UBOOT_LINE_MAX : SHELL_LINE_MAX)) {
        print(shell, "\a");
        return;
    }
    shell->line[shell->length++] = byte;
    if (shell->kind == SHELL_NO_ECHO)
        return;
    shell_write(shell, byte < ' ' && byte != '\t' ? text_of(caret)
                                                  : (struct text){&byte, 1});
    if (shell->kind == SHELL_READLINE &&
        (strlen(shell->prompt) + shell->length) % COLUMNS == 0)
        print(shell, " \r");
}

static void take_control(struct shell *shell, uint8_t byte)
{
    const enum shell_kind kind = shell->kind;

    if (byte == ETX) {
        print(shell, kind == SHELL_UBOOT ? "<INTERRUPT>\r\n" : "^C\r\n");
        shell->length = 0;
        shell_prompt(shell);
    } else if (byte == CTRL_U || (byte == CTRL_X && kind == SHELL_UBOOT)) {
        erase(shell, shell->length);
    } else if (byte == DELETE ||
               (byte == BACKSPACE && kind != SHELL_CANONICAL)) {
        erase(shell, 1);
    } else if (kind == SHELL_CANONICAL) {
        insert(shell, byte);
    } else if (kind == SHELL_READLINE) {
        shell->after_ctrl_x = byte == CTRL_X;
    }
}

void shell_take(struct shell *shell, uint8_t byte)
{
    if (shell->after_ctrl_x) {
        shell->after_ctrl_x = false;
        print(shell, "\a");
    } else if (byte == '\n' || byte == '\r' ||
               (byte == CTRL_O && shell->kind == SHELL_READLINE)) {
        end_line(shell);
    } else if ((byte < ' ' || byte == DELETE) && shell->kind != SHELL_NO_ECHO) {
        take_control(shell, byte);
    } else {
        insert(shell, byte);
    }
}
