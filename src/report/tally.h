/* Counts what a transfer has done, for the progress line and the report. */
#ifndef REPORT_TALLY_H
#define REPORT_TALLY_H

#include "core/event.h"

struct tally {
    /* Set beforehand, as far as they are known. */
    char name[FILE_NAME_SIZE];
    size_t batch_files;
    uint64_t batch_size;

    micros now;
    micros began_at; /* the first block; 0 until then */
    size_t files_done, files_skipped;
    uint64_t batch_bytes;
    uint64_t kept_bytes; /* the same, as stored */
    uint64_t retries;
    uint64_t dropped;

    /* The current file. */
    bool in_file;
    micros file_began_at;
    uint64_t size, bytes, retries_before;
    uint64_t resumed;   /* of those bytes, the ones that were there already */
    size_t packet_size; /* of the data in the last packet */
    size_t padding;     /* sent in that */
};

void tally_note(struct tally *tally, const struct event *event);

#endif
