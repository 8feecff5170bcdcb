/* Cuts a file into blocks, and chooses their size. */
#include "core/xmodem/send.h"

#include <string.h>

enum {
    SETBACKS_TO_STEP_DOWN = 3,
    CLEAN_RUN_TO_STEP_UP = 32
};

static size_t choose_size(const struct cutter *cutter)
{
    const enum block_plan plan = cutter->settings->blocks;

    if (plan == BLOCKS_1K_ONLY)
        return DATA_LARGE;
    if (plan == BLOCKS_128 || cutter->setbacks >= SETBACKS_TO_STEP_DOWN)
        return DATA_SMALL;
    if (plan == BLOCKS_1K_SHORT_TAIL &&
        cutter->unsent_length <= DATA_LARGE - DATA_SMALL)
        return DATA_SMALL;
    return DATA_LARGE;
}

bool cutter_next(struct cutter *cutter, uint8_t *data, struct cut *cut)
{
    const struct source *source = cutter->source;
    const size_t goal =
        cutter->settings->blocks == BLOCKS_128 ? DATA_SMALL : DATA_LARGE;

    if (!cutter->source_ended) {
        const size_t wanted = goal - cutter->unsent_length;
        size_t got = 0;

        if (!source->read(source->context,
                          cutter->unsent + cutter->unsent_length, wanted, &got))
            return false;
        cutter->unsent_length += got;
        cutter->source_ended = got < wanted;
    }
    const size_t size = choose_size(cutter);
    const size_t used = least(cutter->unsent_length, size);

    *cut = (struct cut){.data_size = size, .used = used};
    if (used == 0)
        return true; /* the last block may yet have to be resent */
    memcpy(data, cutter->unsent, used);
    memset(data + used, cutter->settings->pad, size - used);
    cutter->unsent_length -= used;
    memmove(cutter->unsent, cutter->unsent + used, cutter->unsent_length);
    return true;
}

void cutter_note_delivered(struct cutter *cutter, size_t data_size,
                           unsigned resends)
{
    if (data_size == DATA_LARGE) {
        cutter->clean_run = 0;
        if (resends > 0)
            cutter->setbacks += resends;
        else if (cutter->setbacks > 0)
            cutter->setbacks--;
    } else if (cutter->setbacks >= SETBACKS_TO_STEP_DOWN) {
        cutter->clean_run = resends > 0 ? 0 : cutter->clean_run + 1;
        if (cutter->clean_run == CLEAN_RUN_TO_STEP_UP)
            cutter->setbacks = SETBACKS_TO_STEP_DOWN - 1;
    }
}
