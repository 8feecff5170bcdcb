#include "cli/scan.h"

#include <inttypes.h>
#include <string.h>

static bool applies(const struct scan *scan, const struct flag *flag)
{
    return (flag->suits & scan->suits) != 0;
}

static const struct flag *find_letter(const struct scan *scan, char letter)
{
    for (const struct flag *flag = scan->flags; flag->name != NULL; flag++)
        if (flag->letter == letter && applies(scan, flag))
            return flag;
    return NULL;
}

static const struct flag *find_name(const struct scan *scan, const char *name,
                                    size_t length)
{
    const struct flag *abbreviated = NULL;
    unsigned matches = 0;

    for (const struct flag *flag = scan->flags; flag->name != NULL; flag++) {
        if (!applies(scan, flag) || strncmp(flag->name, name, length) != 0)
            continue;
        if (flag->name[length] == '\0')
            return flag;
        abbreviated = flag;
        matches++;
    }
    return scan->abbreviations && matches == 1 ? abbreviated : NULL;
}

static bool take_value(struct scan *scan, const char *attached)
{
    scan->value = attached;
    if (scan->flag->value == NULL) {
        if (attached == NULL)
            return true;
        return problem_misuse(scan->problem, "--%s takes no value",
                              scan->flag->name);
    }
    if (attached == NULL && scan->words[scan->next] != NULL)
        scan->value = scan->words[scan->next++];
    if (scan->value != NULL)
        return true;
    return problem_misuse(scan->problem, "--%s needs a value: %s",
                          scan->flag->name, scan->flag->value);
}

/* Ends the message about an unknown option. */
static bool suggest(const struct scan *scan, const char *name, size_t length)
{
    struct spelling spelling = {.typed = name, .length = length};

    if (strcmp(name, "xmodem") == 0)
        return problem_append(scan->problem, "; XMODEM is the default");
    for (const struct flag *flag = scan->flags; flag->name != NULL; flag++)
        if (applies(scan, flag))
            spelling_offer(&spelling, flag->name);
    if (spelling.nearest != NULL)
        return problem_append(scan->problem, "; did you mean --%s?",
                              spelling.nearest);
    return problem_append(scan->problem, "; try --help");
}

static bool take_short(struct scan *scan)
{
    const char letter = *scan->cluster++;
    const char *attached = NULL;

    scan->flag = find_letter(scan, letter);
    if (scan->flag == NULL) {
        /* It may be a long name that lacks a dash. */
        const char *word = scan->words[scan->next - 1] + 1;

        problem_misuse(scan->problem, "unknown option -%c", letter);
        return suggest(scan, word, strcspn(word, "="));
    }
    if (scan->flag->value != NULL && *scan->cluster != '\0') {
        attached = scan->cluster;
        scan->cluster = NULL;
    }
    return take_value(scan, attached);
}

static bool take_long(struct scan *scan, const char *name)
{
    const size_t length = strcspn(name, "=");

    scan->flag = find_name(scan, name, length);
    if (scan->flag == NULL) {
        problem_misuse(scan->problem, "unknown option --%.*s", (int)length,
                       name);
        return suggest(scan, name, length);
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

int scan_digit(char digit)
{
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    if (digit >= 'a' && digit <= 'f')
        return digit - 'a' + 10;
    return digit >= 'A' && digit <= 'F' ? digit - 'A' + 10 : -1;
}

/* Stops at the first character that is no digit, or that would overflow. */
static const char *read_digits(const char *text, int base, uint64_t *number)
{
    for (*number = 0;; text++) {
        const int digit = scan_digit(*text);

        if (digit < 0 || digit >= base ||
            *number > (UINT64_MAX - (unsigned)digit) / (unsigned)base)
            return text;
        *number = *number * (unsigned)base + (unsigned)digit;
    }
}

static const char *dashes(const struct scan *scan)
{
    return scan->subject != NULL ? "" : "--";
}

static const char *subject(const struct scan *scan)
{
    return scan->subject != NULL ? scan->subject : scan->flag->name;
}

bool scan_number(const struct scan *scan, uint64_t min, uint64_t max,
                 uint64_t *number)
{
    const char *text = scan->value;
    const bool hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    const char *start = hex ? text + 2 : text;
    const char *end = read_digits(start, hex ? 16 : 10, number);

    if (end > start && *end == '\0' && *number >= min && *number <= max)
        return true;
    return problem_misuse(scan->problem,
                          "%s%s: '%s' is not a whole number from %" PRIu64
                          " to %" PRIu64 ", in decimal or as 0x1a",
                          dashes(scan), subject(scan), text, min, max);
}

bool scan_size(const struct scan *scan, uint64_t *size)
{
    static const char units[] = "kKmMgG";
    const char *end = read_digits(scan->value, 10, size);
    const char *unit =
        end > scan->value && *end != '\0' ? strchr(units, *end) : NULL;

    if (unit == NULL || (end[1] != '\0' && strcmp(end + 1, "iB") != 0 &&
                         strcmp(end + 1, "B") != 0)) {
        if (scan_number(scan, 0, INT64_MAX, size))
            return true;
        return problem_append(scan->problem, ", or with k, M or G");
    }
    const int shift = 10 * (1 + (int)(unit - units) / 2);

    if (*size > (uint64_t)INT64_MAX >> shift)
        return problem_misuse(scan->problem, "--%s: '%s' is too large",
                              scan->flag->name, scan->value);
    *size <<= shift;
    return true;
}

bool scan_time(const struct scan *scan, micros unit, micros min, micros max,
               micros *time)
{
    const char *text = scan->value;
    uint64_t whole = 0;
    const char *end = read_digits(text, 10, &whole);

    *time = whole > (uint64_t)(max / unit) ? FOREVER : (micros)whole * unit;
    if (*end == '.')
        for (micros place = unit / 10; *++end >= '0' && *end <= '9';
             place /= 10)
            *time += (*end - '0') * place;
    if (*end == '\0' && strpbrk(text, "0123456789") != NULL && *time >= min &&
        *time <= max)
        return true;
    return problem_misuse(
        scan->problem, "%s%s: '%s' is not a number of %s from %g to %" PRId64,
        dashes(scan), subject(scan), text,
        unit == SECOND ? "seconds" : "milliseconds", (double)min / (double)unit,
        max / unit);
}
