/* Reads a refusal in the device's text. No other text may end a wait. */
#include <string.h>

#include "core/device_text.h"
#include "core/terminal.h"

enum {
    /* A shell also complains of our header, and prints its prompt. */
    LINES_READ = 6
};

static bool parts_words(uint8_t byte)
{
    return byte <= ' ' || strchr(":'\"", byte) != NULL;
}

static bool names(struct text line, struct text word)
{
    for (size_t end = word.length; end <= line.length && word.length > 0; end++)
        if (text_ends_with((struct text){line.bytes, end}, word) &&
            (end == word.length ||
             parts_words(line.bytes[end - word.length - 1])) &&
            (end == line.length || parts_words(line.bytes[end])))
            return true;
    return false;
}

static bool refuses(struct text line, struct text command)
{
    return names(line, command) &&
           (text_contains(line, text_of("not found")) ||
            text_contains(line, text_of("nknown command")));
}

/*
 * Whether the device's unfinished last line is a prompt, such as "board# " or
 * "=> ". The echo of our own requests may follow it: C, G, or a control byte,
 * which a tty spells as in "^Q". A progress bar such as "####" or "50%" is
 * none.
 */
static bool ends_in_prompt(const struct device_text *text)
{
    const struct text fresh = device_text_fresh(text);
    enum sequence sequence = SEQUENCE_NONE;
    bool is_prompt = false;
    uint8_t before = '\n';

    for (size_t i = 0; i < fresh.length; i++) {
        const uint8_t byte = fresh.bytes[i];

        if (terminal_in_sequence(&sequence, byte))
            continue;
        if (byte == '#' || byte == '$' || byte == '>' || byte == '%')
            is_prompt =
                byte == '%' ? before < '0' || before > '9' : before != '#';
        else if (byte == '\r' || byte == '\n')
            is_prompt = false;
        else if (byte > ' ' && byte <= '~' && before != '^')
            is_prompt &= byte == 'C' || byte == 'G' || byte == '^';
        before = byte;
    }
    return is_prompt;
}

enum refusal device_refusal(const struct device_text *text, bool started_rz)
{
    struct text command = {text->typed.bytes, 0};
    size_t cursor = text->length;
    /* A script may complain of one command, and then start its receiver. */
    const bool has_finished = ends_in_prompt(text);
    struct text line;

    while (text->typed_last && command.length < text->typed.length &&
           command.bytes[command.length] > ' ')
        command.length++;
    for (unsigned i = 0;
         i < LINES_READ && device_text_line(text, &cursor, &line); i++) {
        if (i == 0 && text_contains(line, text_of("Ready for binary (kermit)")))
            return REFUSAL_KERMIT;
        if (has_finished && started_rz && refuses(line, text_of("rz")))
            return REFUSAL_NO_RZ;
        if (has_finished && refuses(line, command))
            return REFUSAL_NO_COMMAND;
    }
    return REFUSAL_NONE;
}

/* U-Boot takes the second header for the closing one. */
enum refusal device_refusal_of_next_file(const struct device_text *text)
{
    size_t cursor = text->length;
    struct text line;

    for (unsigned i = 0;
         i < LINES_READ && device_text_line(text, &cursor, &line); i++)
        if (text_contains(line, text_of("## Total Size")))
            return REFUSAL_ONE_FILE;
    return REFUSAL_NONE;
}
