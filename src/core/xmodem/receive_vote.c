/*
 * This file repairs a block that keeps arriving damaged, as a last resort.
 * Three damaged copies are seldom wrong in the same place, so a majority vote
 * on each byte usually recovers the block. The result must then pass its CRC.
 */
#include "core/xmodem/receive.h"

#include <string.h>

enum {
    /* A resend is the simpler remedy, so voting starts only at this copy. */
    FIRST_COPY_TO_VOTE = 4,
    LOOKAHEAD = 16,
    PAST_END = -1
};

static int byte_at(const struct vote *vote, size_t copy, size_t position)
{
    return position < vote->lengths[copy] ? vote->copies[copy][position]
                                          : PAST_END;
}

/*
 * Returns how many bytes to advance in a copy that has lost the vote on a byte:
 * 1 if that byte was changed, 0 if it was dropped, and 2 if another byte was
 * inserted before it. The step that best matches the following bytes wins.
 */
static size_t realign(const struct vote *vote, const size_t *at, size_t loser,
                      size_t winner)
{
    static const size_t steps[] = {1, 0, 2};
    size_t best_step = 1;
    size_t best_score = 0;

    for (size_t s = 0; s < sizeof steps / sizeof *steps; s++) {
        size_t score = 0;

        for (size_t i = 0; i < LOOKAHEAD; i++)
            score += byte_at(vote, loser, at[loser] + steps[s] + i) ==
                     byte_at(vote, winner, at[winner] + 1 + i);
        if (score > best_score) {
            best_score = score;
            best_step = steps[s];
        }
    }
    return best_step;
}

/*
 * Builds the block by majority vote, and returns its length. Returns 0 unless
 * two copies agree on each byte, and on where the block ends.
 */
static size_t count_votes(const struct vote *vote, uint8_t *block)
{
    size_t at[VOTE_COPIES] = {0};
    size_t length = 0;

    for (;;) {
        int bytes[VOTE_COPIES];
        size_t steps[VOTE_COPIES];

        for (size_t c = 0; c < VOTE_COPIES; c++)
            bytes[c] = byte_at(vote, c, at[c]);
        const size_t winner = bytes[0] == bytes[1] ? 0 : 2;
        const int byte = bytes[winner];

        if (byte != bytes[0] && byte != bytes[1])
            return 0;
        if (byte == PAST_END)
            return length;
        if (length == BLOCK_MAX)
            return 0;
        block[length++] = (uint8_t)byte;
        for (size_t c = 0; c < VOTE_COPIES; c++)
            steps[c] = bytes[c] == byte ? 1 : realign(vote, at, c, winner);
        for (size_t c = 0; c < VOTE_COPIES; c++)
            at[c] += steps[c];
    }
}

size_t vote_add(struct vote *vote, uint8_t *bytes, size_t length,
                uint8_t number)
{
    uint8_t block[BLOCK_MAX] = {0};

    /* An overlong copy is skipped, because it may contain the next block. */
    if (!block_head_valid(bytes, length) || bytes[1] != number ||
        length >
            block_length(block_data_size(bytes[0]), CHECK_CRC) + VOTE_SLACK)
        return 0;
    const size_t slot = vote->count++ % VOTE_COPIES;

    memcpy(vote->copies[slot], bytes, length);
    vote->lengths[slot] = length;
    if (vote->count < FIRST_COPY_TO_VOTE)
        return 0;
    const size_t voted = count_votes(vote, block);

    if (!block_valid(block, voted, CHECK_CRC))
        return 0;
    memcpy(bytes, block, voted);
    return voted;
}
