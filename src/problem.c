/* Formats the error message that a struct problem holds. */
#include "problem.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

PRINTF_LIKE(3, 0)
static void write_at(struct problem *problem, size_t offset, const char *format,
                     va_list arguments)
{
    if (vsnprintf(problem->text + offset, sizeof problem->text - offset, format,
                  arguments) < 0)
        problem->text[offset] = '\0';
}

bool problem_set(struct problem *problem, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_at(problem, 0, format, arguments);
    va_end(arguments);
    problem->misuse = false;
    return false;
}

bool problem_misuse(struct problem *problem, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_at(problem, 0, format, arguments);
    va_end(arguments);
    problem->misuse = true;
    return false;
}

bool problem_append(struct problem *problem, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    write_at(problem, strlen(problem->text), format, arguments);
    va_end(arguments);
    return false;
}

bool problem_errno(struct problem *problem, const char *object)
{
    const char *reason = strerror(errno);

    return problem_set(problem, "%s: %c%s", object,
                       tolower((unsigned char)reason[0]), reason + 1);
}
