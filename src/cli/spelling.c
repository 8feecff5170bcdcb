/* Finds what a mistyped word was meant to be. */
#include "cli/scan.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum {
    WORD_MAX = 32,
    PREFIX_MIN = 3
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Counts the letters added, dropped, changed, or swapped with the next. */
static size_t edits(const char *typed, size_t length, const char *word)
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

void spelling_offer(struct spelling *spelling, const char *word)
{
    const size_t length = spelling->length;
    const size_t shared = least(length, strlen(word));

    if (length > WORD_MAX || strlen(word) > WORD_MAX)
        return;
    size_t distance = edits(spelling->typed, length, word);

    /* As with "lenient" or "baudrate". */
    if (shared >= PREFIX_MIN && strncmp(spelling->typed, word, shared) == 0)
        distance = least(distance, 1);
    if (distance <= (length + 2) / 4 &&
        (spelling->nearest == NULL || distance < spelling->distance)) {
        spelling->nearest = word;
        spelling->distance = distance;
    }
}
