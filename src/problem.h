/* Why something failed, in words, for main to print. */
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
    PROBLEM_MAX = 4608 /* a long path, and a sentence */
};

struct problem {
    bool misuse;        /* the command line is at fault */
    const char *script; /* with `line`, where it arose; or NULL */
    size_t line;
    char text[PROBLEM_MAX];
};

/* All return false, so that a caller can describe a failure and return it. */
bool problem_set(struct problem *problem, const char *format, ...)
    PRINTF_LIKE(2, 3);
bool problem_misuse(struct problem *problem, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* "object: what errno means" */
bool problem_errno(struct problem *problem, const char *object);
bool problem_append(struct problem *problem, const char *format, ...)
    PRINTF_LIKE(2, 3);

#endif
