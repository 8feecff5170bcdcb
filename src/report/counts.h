/* Counts what a transfer has done, for the progress line and the report. */
#ifndef REPORT_COUNTS_H
#define REPORT_COUNTS_H

#include "report/options.h"

struct counts {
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
    uint64_t line;      /* that is being pasted, or 0 */
    size_t packet_size; /* of the data in the last packet */
    size_t padding;     /* sent in that */
};

void counts_begin(struct counts *counts, const struct report_step *step);
void counts_note(struct counts *counts, const struct report_step *step,
                 const struct event *event);

#endif
