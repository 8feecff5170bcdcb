/* Text for the device, with the escapes \r, \n, \xHH, \\ and a final \c. */
#include "cli/scan.h"

#include <string.h>

/* Reads what follows a backslash. Returns -1 if that makes no sense. */
static int unescape(const char **cursor)
{
    const char *text = (*cursor)++;

    if (*text == 'r')
        return '\r';
    if (*text == 'n')
        return '\n';
    if (*text == '\\')
        return '\\';
    if (*text != 'x' || scan_digit(text[1]) < 0 || scan_digit(text[2]) < 0)
        return -1;
    *cursor += 2;
    return scan_digit(text[1]) * 16 + scan_digit(text[2]);
}

bool escapes_parse(const char *text, bool add_cr, struct arena *arena,
                   struct text *parsed, const char *what,
                   struct problem *problem)
{
    uint8_t *out = arena_allocate(arena, strlen(text) + 1, problem);
    size_t length = 0;

    if (out == NULL)
        return false;
    while (*text != '\0' && strcmp(text, "\\c") != 0) {
        int byte = (unsigned char)*text++;

        if (byte == '\\')
            byte = unescape(&text);
        if (byte < 0)
            return problem_misuse(
                problem,
                "%s: the escapes are \\r, \\n, \\xHH, \\\\ and a final \\c",
                what);
        if (length == TEXT_MAX - 1)
            return problem_misuse(problem, "%s: longer than %d bytes", what,
                                  TEXT_MAX - 1);
        out[length++] = (uint8_t)byte;
    }
    if (*text == '\0' && add_cr)
        out[length++] = '\r';
    if (!add_cr && length == 0)
        return problem_misuse(problem, "%s: the text is empty", what);
    *parsed = (struct text){out, length};
    return true;
}
