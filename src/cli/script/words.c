/* Splits one line of a script into words, removing quotes and any comment. */
#include "cli/script/script.h"

#include <string.h>

static bool is_blank(char character)
{
    return character == ' ' || character == '\t' || character == '\f';
}

/*
 * Detects a typographic quote, a typographic dash or a no-break space, which a
 * word processor or a web page may have put in place of the plain character.
 * Returns a message that describes it, or NULL for any other character.
 *
 * Both UTF-8 and Windows-1252 are recognised. A byte is read as Windows-1252
 * only if `after_ascii` is true, since it could otherwise be part of a UTF-8
 * sequence.
 */
static const char *describe_lookalike(const uint8_t *at, bool after_ascii,
                                      bool starts_word)
{
    const bool punctuation = at[0] == 0xe2 && at[1] == 0x80;
    const uint8_t utf8_last_byte = punctuation ? at[2] : 0;
    const uint8_t cp1252_byte = after_ascii ? at[0] : 0;

    if ((utf8_last_byte >= 0x98 && utf8_last_byte <= 0x9f) ||
        (cp1252_byte >= 0x91 && cp1252_byte <= 0x94))
        return "a typographic quote; use a plain ' or \"";
    if (starts_word && (utf8_last_byte == 0x93 || utf8_last_byte == 0x94 ||
                        cp1252_byte == 0x96 || cp1252_byte == 0x97))
        return "a typographic dash; use a plain - or --";
    if ((at[0] == 0xc2 && at[1] == 0xa0) || cp1252_byte == 0xa0)
        return "a no-break space; use a plain space";
    return NULL;
}

/*
 * Removes the quotes from the word at `at`, in place, and stores its new
 * length. Returns a pointer just past the original word, or NULL on an error.
 */
static char *take_word(char *at, size_t *length, struct problem *problem)
{
    char *const start = at;
    char quote = '\0';
    uint8_t before = 0;

    for (*length = 0; *at != '\0' && (quote != '\0' || !is_blank(*at)); at++) {
        const char character = *at;
        const char *lookalike =
            quote == '\0' ? describe_lookalike((const uint8_t *)at,
                                               before < 0x80, at == start)
                          : NULL;

        if (lookalike != NULL) {
            problem_misuse(problem,
                           "%s, or put it in plain quotes if it is meant",
                           lookalike);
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

/*
 * Splits `line` in place, so that the words point into it. `words_end` receives
 * the offset at which the last word ended.
 */
static bool split(struct words *words, char *line, size_t *words_end,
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
        *words_end = (size_t)(at - line);
        at += *at != '\0' ? 1 : 0;
        word[length] = '\0';
        words->list[words->count] = word;
    }
}

bool words_split(struct words *words, struct text line, struct arena *arena,
                 struct problem *problem)
{
    const size_t capacity = line.length / 2 + 2;
    char *copy = arena_allocate(arena, line.length + 1, problem);
    char *written = arena_allocate(arena, line.length + 1, problem);
    size_t words_end = 0;

    words->list =
        arena_allocate(arena, capacity * sizeof *words->list, problem);
    words->quoted =
        arena_allocate(arena, capacity * sizeof *words->quoted, problem);
    if (copy == NULL || written == NULL || words->list == NULL ||
        words->quoted == NULL)
        return false;
    memcpy(copy, line.bytes, line.length);
    if (!split(words, copy, &words_end, problem))
        return false;
    memcpy(written, line.bytes, words_end);
    words->written = written + strspn(written, " \t");
    return true;
}
