/*
 * A problem holds the message that explains a failure. The function that fails
 * writes the message, and a caller further up prints it.
 */
#ifndef PROBLEM_H
#define PROBLEM_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __GNUC__
#define PRINTF_LIKE(string, first)                                             \
    __attribute__((format(printf, string, first)))
#else
#define PRINTF_LIKE(string, first)
#endif

enum {
    PROBLEM_MAX = 4608 /* A message has room for a long path and a sentence. */
};

struct problem {
    bool misuse; /* The user's command is at fault, so this is a usage error. */
    /*
     * The problem arose in this script, at `line`. It is NULL outside a script.
     */
    const char *script;
    size_t line;
    char text[PROBLEM_MAX];
};

/*
 * These four functions all return false, so that a caller can describe a
 * failure and return it in one statement.
 */
bool problem_set(struct problem *problem, const char *format, ...)
    PRINTF_LIKE(2, 3);
bool problem_misuse(struct problem *problem, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* Sets the message to "object: reason", where the reason comes from errno. */
bool problem_errno(struct problem *problem, const char *object);
bool problem_append(struct problem *problem, const char *format, ...)
    PRINTF_LIKE(2, 3);

#endif
