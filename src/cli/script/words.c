/* Parts one line of a script into words. */
#include "cli/script/script.h"

#include <string.h>

static bool is_blank(char character)
{
    return character == ' ' || character == '\t' || character == '\f';
}

/*
 * Names what a word processor or a web page has put in place of a plain
 * character, in UTF-8 or Windows-1252. Returns NULL for any other.
 */
static const char *lookalike(const uint8_t *at, bool after_ascii,
                             bool starts_word)
{
    const bool punctuation = at[0] == 0xe2 && at[1] == 0x80;
    const uint8_t mark = punctuation ? at[2] : 0;
    const uint8_t single = after_ascii ? at[0] : 0;

    if ((mark >= 0x98 && mark <= 0x9f) || (single >= 0x91 && single <= 0x94))
        return "a typographic quote; use a plain ' or \"";
    if (starts_word &&
        (mark == 0x93 || mark == 0x94 || single == 0x96 || single == 0x97))
        return "a typographic dash; use a plain - or --";
    if ((at[0] == 0xc2 && at[1] == 0xa0) || single == 0xa0)
        return "a no-break space; use a plain space";
    return NULL;
}

/* Takes the quotes off the word at `at`. Returns where it ends, or NULL. */
static char *take_word(char *at, size_t *length, struct problem *problem)
{
    char *const start = at;
    char quote = '\0';
    uint8_t before = 0;

    for (*length = 0; *at != '\0' && (quote != '\0' || !is_blank(*at)); at++) {
        const char character = *at;
        const char *odd = quote == '\0' ? lookalike((const uint8_t *)at,
                                                    before < 0x80, at == start)
                                        : NULL;

        if (odd != NULL) {
            problem_misuse(problem,
                           "%s, or put it in plain quotes if it is meant", odd);
            return NULL;
        }
        if (character == quote)
            quote = '\0';
        else if (quote == '\0' && (character == '\'' || character == '"'))
            quote = character;
        else
            start[(*length)++] = character;
        before = (uint8_t)character;
    }
    if (quote == '\0')
        return at;
    start[*length] = '\0';
    problem_misuse(problem, "the %c is never closed%s", quote,
                   strstr(start, "\xe2\x80\x99") != NULL ||
                           strstr(start, "\xe2\x80\x9d") != NULL
                       ? "; a typographic quote does not close it"
                       : "");
    return NULL;
}

/* Leaves the words in `line`. `span` is where the last of them ends. */
static bool split(struct words *words, char *line, size_t *span,
                  struct problem *problem)
{
    char *at = line;

    for (words->count = 0;; words->count++) {
        size_t length = 0;

        while (is_blank(*at))
            at++;
        words->list[words->count] = NULL;
        if (*at == '\0' || *at == '#')
            return true;
        char *const word = at;

        words->quoted[words->count] = *word == '\'' || *word == '"';
        at = take_word(word, &length, problem);
        if (at == NULL)
            return false;
        *span = (size_t)(at - line);
        at += *at != '\0' ? 1 : 0;
        word[length] = '\0';
        words->list[words->count] = word;
    }
}

bool words_split(struct words *words, struct text line, struct arena *arena,
                 struct problem *problem)
{
    const size_t most = line.length / 2 + 2;
    char *copy = arena_allocate(arena, line.length + 1, problem);
    char *written = arena_allocate(arena, line.length + 1, problem);
    size_t span = 0;

    words->list = arena_allocate(arena, most * sizeof *words->list, problem);
    words->quoted =
        arena_allocate(arena, most * sizeof *words->quoted, problem);
    if (copy == NULL || written == NULL || words->list == NULL ||
        words->quoted == NULL)
        return false;
    memcpy(copy, line.bytes, line.length);
    if (!split(words, copy, &span, problem))
        return false;
    memcpy(written, line.bytes, span);
    words->written = written + strspn(written, " \t");
    return true;
}
