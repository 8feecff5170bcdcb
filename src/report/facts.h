/*
 * Collects what is known about the job so far. Progress, summaries, JSON and
 * advice all read these facts.
 */
#ifndef REPORT_FACTS_H
#define REPORT_FACTS_H

#include "plan.h"

/* These counts describe the step in progress, and are reset for each step. */
struct counts {
    /* The current or most recent file has this name. */
    char name[FILE_NAME_SIZE];
    /* The step has this many files to send; 0 if it sends none. */
    size_t batch_files;

    /* The most recent event happened at this time. */
    micros now;
    /*
     * The first block moved at this time, or a paste or capture began its file.
     * The value is 0 until then.
     */
    micros began_at;
    size_t files_done, files_skipped;
    /* The step's files have progressed by this many bytes, resumed ones too. */
    uint64_t batch_bytes;
    /* The completed files total this many bytes, as stored if received. */
    uint64_t kept_bytes;
    uint64_t retries;
    /* This many bytes that were not padding were left out because of --size. */
    uint64_t dropped;
    bool handed_over; /* A server may still hold some of the text. */

    /* The remaining fields describe the current file. */
    bool in_file;
    micros file_began_at;
    /*
     * `size` may be SIZE_UNKNOWN, `bytes` is the progress so far, and
     * `retries_before` is the value that `retries` had when the file began.
     */
    uint64_t size, bytes, retries_before;
    /* This many of `bytes` were already there when the transfer resumed. */
    uint64_t resumed;
    /*
     * The line being pasted is counted from 1; the value is 0 outside a paste.
     */
    uint64_t paste_line;
    /* The last data packet had this many bytes of data. */
    size_t packet_size;
    /* This many of those bytes were padding. */
    size_t padding;
};

struct facts {
    const struct plan *plan;
    const struct device_text *text;
    /* The sink records here what became of the last file received. */
    const struct stored *stored;
    /* The line is a tty, or a server's port that we can control. */
    bool has_port;

    const struct step *step;
    /* The step uses ZMODEM, and has not fallen back to YMODEM. */
    bool in_zmodem;
    struct counts counts;
};

void facts_note_line(struct facts *facts, bool has_port);
void facts_begin_step(struct facts *facts, const struct step *step);
void facts_note(struct facts *facts, const struct event *event);

/* These return the size and duration of the file that has just completed. */
uint64_t facts_file_bytes(const struct facts *facts);
micros facts_file_time(const struct facts *facts);

static inline bool facts_has_several_files(const struct facts *facts)
{
    return facts->step->settings.batch || facts->counts.batch_files > 1;
}

/* Returns the other side's role in the current step, for use in messages. */
static inline const char *facts_peer(const struct facts *facts)
{
    return facts->step->type->flow == FLOW_OUT ? "receiver" : "sender";
}

#endif
