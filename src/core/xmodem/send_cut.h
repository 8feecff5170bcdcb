/* Cuts a file into blocks, and chooses their size. */
#ifndef XMODEM_SEND_CUT_H
#define XMODEM_SEND_CUT_H

#include "core/settings.h"
#include "core/xmodem/block.h"

struct cutter {
    const struct settings *settings;
    const struct source *source;
    uint8_t unsent[DATA_LARGE];
    size_t unsent_length;
    bool source_ended;  /* clear it for each file */
    unsigned setbacks;  /* resends of 1K blocks, less one for each clean one */
    unsigned clean_run; /* of 128-byte blocks, since stepping down to them */
};

struct cut {
    size_t data_size;
    size_t used; /* by the file, the rest being padding; 0 at its end */
};

/* Puts the next block's data in `data`. Returns false if the source failed. */
bool cutter_next(struct cutter *cutter, uint8_t *data, struct cut *cut);
void cutter_note_delivered(struct cutter *cutter, size_t data_size,
                           unsigned resends);

#endif
