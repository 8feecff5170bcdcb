/* Finds the option that the user probably meant by a mistyped long name. */
#include "cli/scan.h"

#include <ctype.h>
#include <string.h>

enum {
    WORD_MAX = 32,
    PREFIX_MIN = 3
};

/*
 * Returns how many edits turn `typed` into `word`. An edit adds, drops or
 * changes a letter, or swaps two adjacent letters.
 */
static size_t edit_distance(const char *typed, size_t length, const char *word)
{
    const size_t width = strlen(word);
    size_t cost[WORD_MAX + 1][WORD_MAX + 1];

    for (size_t i = 0; i <= length; i++) {
        for (size_t j = 0; j <= width; j++) {
            cost[i][j] = i + j;
            if (i == 0 || j == 0)
                continue;
            const bool same =
                tolower((unsigned char)typed[i - 1]) == word[j - 1];

            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (same ? 0 : 1));
            if (i > 1 && j > 1 && typed[i - 1] == word[j - 2] &&
                typed[i - 2] == word[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[length][width];
}

const char *spelling_nearest(const struct scan *scan, const char *typed,
                             size_t length)
{
    const char *nearest = NULL;
    /* This limit allows about one typing error in every four letters. */
    size_t best = (length + 2) / 4 + 1;

    /* Terminal programs call the pause after each line a "line delay". */
    if (length == strlen("line-delay") &&
        strncmp(typed, "line-delay", length) == 0) {
        typed = "block-delay";
        length = strlen(typed);
    }
    for (const struct option *row = scan->table; row->name != NULL; row++) {
        const size_t shared = least(length, strlen(row->name));

        if (!scan_knows(scan, row) || length > WORD_MAX ||
            strlen(row->name) > WORD_MAX)
            continue;
        size_t distance = edit_distance(typed, length, row->name);

        /*
         * If either name is a prefix of the other, as with "lenient" or
         * "baudrate", the difference counts as one edit at most.
         */
        if (shared >= PREFIX_MIN && strncmp(typed, row->name, shared) == 0)
            distance = least(distance, 1);
        if (distance < best) {
            nearest = row->name;
            best = distance;
        }
    }
    return nearest;
}
