/*
 * This file splits the data into blocks and chooses their size. It steps down
 * from 1K to 128 bytes after repeated resends, and back up after a clean run.
 */
#include "core/xmodem/send.h"

#include <string.h>

enum {
    SCORE_TO_STEP_DOWN = 3,
    CLEAN_RUN_TO_STEP_UP = 32
};

static size_t choose_size(const struct packetizer *packetizer)
{
    const enum block_plan plan = packetizer->settings->blocks;

    if (plan == BLOCKS_1K_ONLY)
        return DATA_LARGE;
    if (plan == BLOCKS_128 || packetizer->resend_score >= SCORE_TO_STEP_DOWN)
        return DATA_SMALL;
    if (plan == BLOCKS_1K_SHORT_TAIL &&
        packetizer->unsent_length <= DATA_LARGE - DATA_SMALL)
        return DATA_SMALL;
    return DATA_LARGE;
}

bool packetizer_next(struct packetizer *packetizer, uint8_t *data,
                     struct block_fill *fill)
{
    const struct source *source = packetizer->source;
    const size_t goal =
        packetizer->settings->blocks == BLOCKS_128 ? DATA_SMALL : DATA_LARGE;

    if (!packetizer->source_ended) {
        const size_t wanted = goal - packetizer->unsent_length;
        size_t got = 0;

        if (!source->read(source->context,
                          packetizer->unsent + packetizer->unsent_length,
                          wanted, &got))
            return false;
        packetizer->unsent_length += got;
        packetizer->source_ended = got < wanted;
    }
    const size_t size = choose_size(packetizer);
    const size_t used = least(packetizer->unsent_length, size);

    *fill = (struct block_fill){.data_size = size, .used = used};
    /* At the end, `data` is kept, since the last block may yet be resent. */
    if (used == 0)
        return true;
    memcpy(data, packetizer->unsent, used);
    memset(data + used, packetizer->settings->pad, size - used);
    packetizer->unsent_length -= used;
    memmove(packetizer->unsent, packetizer->unsent + used,
            packetizer->unsent_length);
    return true;
}

void packetizer_note_delivered(struct packetizer *packetizer, size_t data_size,
                               unsigned resends)
{
    if (data_size == DATA_LARGE) {
        packetizer->clean_run = 0;
        if (resends > 0)
            packetizer->resend_score += resends;
        else if (packetizer->resend_score > 0)
            packetizer->resend_score--;
    } else if (packetizer->resend_score >= SCORE_TO_STEP_DOWN) {
        packetizer->clean_run = resends > 0 ? 0 : packetizer->clean_run + 1;
        if (packetizer->clean_run == CLEAN_RUN_TO_STEP_UP)
            packetizer->resend_score = SCORE_TO_STEP_DOWN - 1;
    }
}
