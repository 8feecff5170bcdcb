/* What is known of the job so far. Every report reads this. */
#ifndef REPORT_FACTS_H
#define REPORT_FACTS_H

#include "plan.h"

/* Of the step in progress. */
struct counts {
    char name[FILE_NAME_SIZE];
    size_t batch_files; /* to send */

    micros now;
    micros began_at; /* the first block; 0 until then */
    size_t files_done, files_skipped;
    uint64_t batch_bytes;
    uint64_t kept_bytes; /* the same, as stored */
    uint64_t retries;
    uint64_t dropped;
    bool handed_over; /* A server may still hold some of the text. */

    /* The current file. */
    bool in_file;
    micros file_began_at;
    uint64_t size, bytes, retries_before;
    uint64_t resumed;    /* of those bytes, the ones that were there already */
    uint64_t paste_line; /* that is being pasted, or 0 */
    size_t packet_size;  /* of the data in the last packet */
    size_t padding;      /* sent in that */
};

struct facts {
    const struct plan *plan;
    const struct device_text *text;
    const struct stored *stored; /* what became of the last file to come in */
    bool has_port;               /* a tty, or a server's port that we can set */

    const struct step *step;
    bool in_zmodem; /* until it falls back */
    struct counts counts;
};

void facts_note_line(struct facts *facts, bool has_port);
void facts_begin_step(struct facts *facts, const struct step *step);
void facts_note(struct facts *facts, const struct event *event);

/* These two describe the file that has just been completed. */
uint64_t facts_file_bytes(const struct facts *facts);
micros facts_file_time(const struct facts *facts);

static inline bool facts_has_several_files(const struct facts *facts)
{
    return facts->step->settings.batch || facts->counts.batch_files > 1;
}

/* What the other side is, in the step in progress. */
static inline const char *facts_peer(const struct facts *facts)
{
    return facts->step->type->flow == FLOW_OUT ? "receiver" : "sender";
}

#endif
