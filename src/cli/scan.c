/*
 * Walks through a list of words in the manner of getopt_long(), looks each
 * option up in a table, and calls the option's reader.
 */
#include "cli/scan.h"

#include <stdio.h>
#include <string.h>

static const struct option *find_letter(const struct scan *scan, char letter)
{
    for (const struct option *option = scan->table; option->name != NULL;
         option++)
        if (option->letter == letter && scan_knows(scan, option))
            return option;
    return NULL;
}

static bool are_synonyms(const struct option *a, const struct option *b)
{
    return a->read == b->read && a->field == b->field &&
           a->constant == b->constant &&
           (a->value == NULL) == (b->value == NULL);
}

/*
 * Returns the option with this long name, or NULL. If abbreviations are
 * allowed, a prefix also matches, provided that all the options that begin with
 * it are synonyms.
 */
static const struct option *find_name(const struct scan *scan, const char *name,
                                      size_t length)
{
    const struct option *abbreviated = NULL;
    unsigned matches = 0;

    for (const struct option *option = scan->table; option->name != NULL;
         option++) {
        if (!scan_knows(scan, option) ||
            strncmp(option->name, name, length) != 0)
            continue;
        if (option->name[length] == '\0')
            return option;
        matches +=
            abbreviated != NULL && are_synonyms(abbreviated, option) ? 0 : 1;
        abbreviated = option;
    }
    return scan->abbreviations && matches == 1 ? abbreviated : NULL;
}

/*
 * Records that the current option was given, and calls its reader. `attached`
 * is the value in "-b9600" or "--baud=9600". If it is NULL and the option needs
 * a value, the next word is used.
 */
static bool take_value(struct scan *scan, const char *attached)
{
    const struct option *option = scan->option;

    (void)snprintf(scan->subject, sizeof scan->subject, "--%s", option->name);
    scan->given[option - scan->table] = true;
    scan->value = attached;
    if (option->value == NULL && attached != NULL && !option->may_have_value)
        return problem_misuse(scan->problem, "%s takes no value",
                              scan->subject);
    if (option->value != NULL && attached == NULL) {
        if (scan->words[scan->next] == NULL)
            return problem_misuse(scan->problem, "%s needs a value: %s",
                                  scan->subject, option->value);
        scan->value = scan->words[scan->next++];
    }
    return option->read == NULL ||
           option->read(scan, (char *)scan->target + option->field);
}

/*
 * Appends a suggestion to the message about an unknown option, and returns
 * false.
 */
static bool append_suggestion(const struct scan *scan, const char *name,
                              size_t length)
{
    const char *nearest = spelling_nearest(scan, name, length);

    if (strcmp(name, "xmodem") == 0)
        return problem_append(scan->problem, "; XMODEM is the default");
    if (nearest != NULL)
        return problem_append(scan->problem, "; did you mean --%s?", nearest);
    return problem_append(scan->problem, "; try --help");
}

static bool take_short(struct scan *scan)
{
    const char letter = *scan->cluster++;
    const char *attached = NULL;

    scan->option = find_letter(scan, letter);
    if (scan->option == NULL) {
        /* The user may have typed a long option with only one dash. */
        const char *word = scan->words[scan->next - 1] + 1;

        problem_misuse(scan->problem, "unknown option -%c", letter);
        return append_suggestion(scan, word, strcspn(word, "="));
    }
    if (scan->option->value != NULL && *scan->cluster != '\0') {
        attached = scan->cluster;
        scan->cluster = NULL;
    }
    return take_value(scan, attached);
}

static bool take_long(struct scan *scan, const char *name)
{
    const size_t length = strcspn(name, "=");

    scan->option = find_name(scan, name, length);
    if (scan->option == NULL) {
        problem_misuse(scan->problem, "unknown option --%.*s", (int)length,
                       name);
        return append_suggestion(scan, name, length);
    }
    return take_value(scan, name[length] == '=' ? name + length + 1 : NULL);
}

bool scan_next(struct scan *scan)
{
    while (scan->cluster == NULL || *scan->cluster == '\0') {
        char *word = scan->words[scan->next];

        if (word == NULL)
            return false;
        const bool quoted = scan->quoted != NULL && scan->quoted[scan->next];

        scan->next++;
        if (scan->options_ended || quoted || word[0] != '-' ||
            word[1] == '\0') {
            scan->words[scan->operands++] = word;
        } else if (word[1] != '-') {
            scan->cluster = word + 1;
        } else if (word[2] == '\0') {
            scan->options_ended = true;
        } else {
            scan->failed = !take_long(scan, word + 2);
            return !scan->failed;
        }
    }
    scan->failed = !take_short(scan);
    return !scan->failed;
}

bool scan_all(struct scan *scan)
{
    while (scan_next(scan))
        continue;
    return !scan->failed;
}

bool scan_was_given(const struct scan *scan, const char *name)
{
    const struct option *option = find_name(scan, name, strlen(name));

    return option != NULL && scan->given[option - scan->table];
}

const struct option *scan_find_given(const struct scan *scan, unsigned mask,
                                     unsigned bits)
{
    for (size_t i = 0; scan->table[i].name != NULL; i++)
        if (scan->given[i] && (scan->table[i].scope & mask) == bits)
            return &scan->table[i];
    return NULL;
}
