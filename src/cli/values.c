/*
 * Parses the numbers, times, sizes and texts that are given as the value of an
 * option or as the operand of a script's step.
 */
#include "cli/scan.h"

#include <inttypes.h>
#include <string.h>

#include "core/dialog/dialog.h"

enum {
    BAUD_MAX = 1000000000
};

/* Returns the value of a hexadecimal digit, or -1 for any other character. */
static int digit_value(char digit)
{
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    if (digit >= 'a' && digit <= 'f')
        return digit - 'a' + 10;
    return digit >= 'A' && digit <= 'F' ? digit - 'A' + 10 : -1;
}

/*
 * Parses digits into `number`. Returns a pointer to the first character that is
 * not a digit in this base, or that would make the number overflow.
 */
static const char *read_digits(const char *text, int base, uint64_t *number)
{
    for (*number = 0;; text++) {
        const int digit = digit_value(*text);

        if (digit < 0 || digit >= base ||
            *number > (UINT64_MAX - (unsigned)digit) / (unsigned)base)
            return text;
        *number = *number * (unsigned)base + (unsigned)digit;
    }
}

bool value_number(const struct scan *scan, uint64_t min, uint64_t max,
                  uint64_t *number)
{
    const char *text = scan->value;
    const bool hex = text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
    const char *start = hex ? text + 2 : text;
    const char *end = read_digits(start, hex ? 16 : 10, number);

    if (end > start && *end == '\0' && *number >= min && *number <= max)
        return true;
    return problem_misuse(scan->problem,
                          "%s: '%s' is not a whole number from %" PRIu64
                          " to %" PRIu64 ", in decimal or as 0x1a",
                          scan->subject, text, min, max);
}

bool value_time(const struct scan *scan, micros unit, micros min, micros max,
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
        scan->problem, "%s: '%s' is not a number of %s from %g to %" PRId64,
        scan->subject, text, unit == SECOND ? "seconds" : "milliseconds",
        (double)min / (double)unit, max / unit);
}

/*
 * Decodes the escape that follows a backslash, and moves the cursor past it.
 * Returns the byte, or -1 if the escape is invalid.
 */
static int unescape(const char **cursor)
{
    const char *text = (*cursor)++;

    if (*text == 'r')
        return '\r';
    if (*text == 'n')
        return '\n';
    if (*text == '\\')
        return '\\';
    if (*text != 'x' || digit_value(text[1]) < 0 || digit_value(text[2]) < 0)
        return -1;
    *cursor += 2;
    return digit_value(text[1]) * 16 + digit_value(text[2]);
}

static bool take_text(const struct scan *scan, bool add_cr, struct text *parsed)
{
    const char *text = scan->value;
    uint8_t *out = arena_allocate(scan->arena, strlen(text) + 1, scan->problem);
    size_t length = 0;

    if (out == NULL)
        return false;
    while (*text != '\0' && strcmp(text, "\\c") != 0) {
        int byte = (unsigned char)*text++;

        if (byte == '\\')
            byte = unescape(&text);
        if (byte < 0)
            return problem_misuse(
                scan->problem,
                "%s: the escapes are \\r, \\n, \\xHH, \\\\ and a final \\c",
                scan->subject);
        if (length == TEXT_MAX - 1)
            return problem_misuse(scan->problem, "%s: longer than %d bytes",
                                  scan->subject, TEXT_MAX - 1);
        out[length++] = (uint8_t)byte;
    }
    /* The loop stops short of the end only at a final \c, which drops the CR.
     */
    if (*text == '\0' && add_cr)
        out[length++] = '\r';
    if (!add_cr && length == 0)
        return problem_misuse(scan->problem, "%s: the text is empty",
                              scan->subject);
    *parsed = (struct text){out, length};
    return true;
}

bool read_switch(const struct scan *scan, void *field)
{
    (void)scan;
    *(bool *)field = true;
    return true;
}

bool read_string(const struct scan *scan, void *field)
{
    *(const char **)field = scan->value;
    return true;
}

bool read_text(const struct scan *scan, void *field)
{
    return take_text(scan, false, field);
}

bool read_typed_line(const struct scan *scan, void *field)
{
    return take_text(scan, true, field);
}

bool read_texts(const struct scan *scan, void *field)
{
    struct texts *texts = field;
    size_t capacity = 1;

    /* The list is allocated once, with an entry for every remaining word. */
    if (texts->list == NULL) {
        for (size_t i = scan->next; scan->words[i] != NULL; i++)
            capacity++;
        texts->list = arena_allocate(
            scan->arena, capacity * sizeof *texts->list, scan->problem);
    }
    return texts->list != NULL && read_text(scan, &texts->list[texts->count++]);
}

bool read_size(const struct scan *scan, void *field)
{
    static const char units[] = "kKmMgG";
    uint64_t *size = field;
    const char *end = read_digits(scan->value, 10, size);
    const char *unit =
        end > scan->value && *end != '\0' ? strchr(units, *end) : NULL;

    if (unit == NULL || (end[1] != '\0' && strcmp(end + 1, "iB") != 0 &&
                         strcmp(end + 1, "B") != 0)) {
        if (value_number(scan, 0, INT64_MAX, size))
            return true;
        return problem_append(scan->problem, ", or with k, M or G");
    }
    const int shift = 10 * (1 + (int)(unit - units) / 2);

    if (*size > (uint64_t)INT64_MAX >> shift)
        return problem_misuse(scan->problem, "%s: '%s' is too large",
                              scan->subject, scan->value);
    *size <<= shift;
    return true;
}

bool read_parity(const struct scan *scan, void *field)
{
    const bool even = strcmp(scan->value, "even") == 0;

    if (!even && strcmp(scan->value, "odd") != 0)
        return problem_misuse(scan->problem, "%s: '%s' is not even or odd",
                              scan->subject, scan->value);
    *(enum parity *)field = even ? PARITY_EVEN : PARITY_ODD;
    return true;
}

bool read_rate(const struct scan *scan, void *field)
{
    uint64_t baud = 0;

    if (!value_number(scan, 1, BAUD_MAX, &baud))
        return problem_misuse(scan->problem,
                              "%s: '%s' is not a rate, such as 115200",
                              scan->subject, scan->value);
    *(uint32_t *)field = (uint32_t)baud;
    return true;
}

bool read_seconds(const struct scan *scan, void *field)
{
    return value_time(scan, SECOND, 0, DAY, field);
}

bool read_wait(const struct scan *scan, void *field)
{
    micros *wait = field;
    const bool valid = value_time(scan, SECOND, 0, 365 * DAY, wait);

    *wait = *wait == 0 ? FOREVER : *wait;
    return valid;
}
