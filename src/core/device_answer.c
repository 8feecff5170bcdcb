/* Reads a refusal in the device's text. No other text may end a wait. */
#include <string.h>

#include "core/device_text.h"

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

enum answer device_answer(const struct device_text *text, bool started_rz)
{
    struct text command = {text->typed.bytes, 0};
    size_t cursor = text->length;
    struct text line;

    while (text->typed_last && command.length < text->typed.length &&
           command.bytes[command.length] > ' ')
        command.length++;
    for (unsigned i = 0;
         i < LINES_READ && device_text_line(text, &cursor, &line); i++) {
        if (i == 0 && text_contains(line, text_of("Ready for binary (kermit)")))
            return ANSWER_KERMIT;
        if (started_rz && refuses(line, text_of("rz")))
            return ANSWER_NO_RZ;
        if (refuses(line, command))
            return ANSWER_NO_COMMAND;
    }
    return ANSWER_NONE;
}

/* U-Boot takes the second header for the closing one. */
enum answer device_answer_to_batch(const struct device_text *text)
{
    size_t cursor = text->length;
    struct text line;

    for (unsigned i = 0;
         i < LINES_READ && device_text_line(text, &cursor, &line); i++)
        if (text_contains(line, text_of("## Total Size")))
            return ANSWER_ONE_FILE;
    return ANSWER_NONE;
}
