/*
 * Recognises a refusal in the device's text, such as "rz: not found". A refusal
 * is the only text that may end the wait for a peer early.
 */
#include <string.h>

#include "core/ascii.h"
#include "core/device_text.h"
#include "core/terminal.h"

enum {
    /*
     * This many of the last lines are searched. The refusal is seldom the very
     * last, because a shell also complains about our ZMODEM header, and then
     * prints its prompt.
     */
    LINES_SEARCHED = 6
};

static bool is_word_separator(uint8_t byte)
{
    return byte <= ' ' || strchr(":'\"", byte) != NULL;
}

static bool contains_word(struct text line, struct text word)
{
    for (size_t end = word.length; end <= line.length && word.length > 0; end++)
        if (text_ends_with((struct text){line.bytes, end}, word) &&
            (end == word.length ||
             is_word_separator(line.bytes[end - word.length - 1])) &&
            (end == line.length || is_word_separator(line.bytes[end])))
            return true;
    return false;
}

static bool is_refusal_of(struct text line, struct text command)
{
    return contains_word(line, command) &&
           (text_contains(line, text_of("not found")) ||
            text_contains(line, text_of("nknown command")));
}

/*
 * Returns whether the device's unfinished last line is a prompt, such as
 * "board# " or "=> ". The prompt may be followed by the echo of our own
 * requests: C, G, or a control byte, which a tty spells as in "^Q". A progress
 * bar such as "####" or "50%" is not a prompt.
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
        else if (is_line_end(byte))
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
    /*
     * A script on the device may complain about one command and then start its
     * receiver, so a complaint counts only once the prompt is back.
     */
    const bool has_finished = ends_in_prompt(text);
    struct text line;

    while (text->typed_last && command.length < text->typed.length &&
           command.bytes[command.length] > ' ')
        command.length++;
    for (unsigned i = 0;
         i < LINES_SEARCHED && device_text_line(text, &cursor, &line); i++) {
        if (i == 0 && text_contains(line, text_of("Ready for binary (kermit)")))
            return REFUSAL_KERMIT;
        if (has_finished && started_rz && is_refusal_of(line, text_of("rz")))
            return REFUSAL_NO_RZ;
        if (has_finished && is_refusal_of(line, command))
            return REFUSAL_NO_COMMAND;
    }
    return REFUSAL_NONE;
}

/*
 * U-Boot's loady receives only one file. It takes the second file's header for
 * the end of the batch, and prints "## Total Size".
 */
enum refusal device_refusal_of_next_file(const struct device_text *text)
{
    size_t cursor = text->length;
    struct text line;

    for (unsigned i = 0;
         i < LINES_SEARCHED && device_text_line(text, &cursor, &line); i++)
        if (text_contains(line, text_of("## Total Size")))
            return REFUSAL_ONE_FILE;
    return REFUSAL_NONE;
}
