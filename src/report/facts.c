/* Updates the facts and counts from the events that the core reports. */
#include "report/facts.h"

#include <stdio.h>

static void begin_file(struct counts *counts, const struct event *event)
{
    if (event->file->name != NULL)
        (void)snprintf(counts->name, sizeof counts->name, "%s",
                       event->file->name);
    counts->in_file = true;
    counts->size = event->file->size;
    counts->bytes = counts->resumed = counts->padding = 0;
    counts->retries_before = counts->retries;
    counts->file_began_at = counts->began_at > 0 ? event->time : 0;
}

static void note_block(struct counts *counts, const struct event *event)
{
    counts->packet_size = event->packet.data_size;
    if (counts->began_at == 0)
        counts->began_at = event->time;
    if (counts->file_began_at == 0)
        counts->file_began_at = event->time;
}

void facts_note_line(struct facts *facts, bool has_port)
{
    facts->has_port = has_port;
}

void facts_begin_step(struct facts *facts, const struct step *step)
{
    struct counts *counts = &facts->counts;

    facts->step = step;
    facts->in_zmodem = step->settings.zmodem.used;
    *counts = (struct counts){
        .batch_files = step->type->flow == FLOW_OUT ? step->files.count : 0};
    if (step->files.count == 1)
        (void)snprintf(counts->name, sizeof counts->name, "%s",
                       step->files.paths[0]);
}

void facts_note(struct facts *facts, const struct event *event)
{
    const struct step_type *type = facts->step->type;
    struct counts *counts = &facts->counts;

    counts->now = event->time;
    switch (event->kind) {
    case EVENT_FELL_BACK:
        facts->in_zmodem = false;
        break;
    case EVENT_FILE_BEGUN:
        if (!type->is_transfer)
            counts->began_at = event->time;
        begin_file(counts, event);
        break;
    case EVENT_PACKET_SENT:
    case EVENT_PACKET_HEARD:
        if (event->packet.data_size > 0)
            note_block(counts, event);
        break;
    case EVENT_PROGRESS:
        counts->padding = counts->packet_size > event->length
                              ? counts->packet_size - event->length
                              : 0;
        counts->paste_line = event->packet.place;
        counts->bytes += event->length;
        counts->batch_bytes += event->length;
        break;
    case EVENT_RESUMED:
        counts->bytes = counts->resumed = event->length;
        counts->batch_bytes += event->length;
        break;
    case EVENT_FILE_SKIPPED:
        counts->in_file = false;
        counts->files_skipped++;
        break;
    case EVENT_RETRY:
        counts->retries++;
        break;
    case EVENT_HANDED_OVER:
        counts->handed_over = true;
        break;
    case EVENT_DROPPED:
        counts->dropped += event->length;
        break;
    case EVENT_FILE_DONE:
        counts->in_file = false;
        counts->files_done++;
        counts->kept_bytes += facts_file_bytes(facts);
        break;
    default:
        break;
    }
}

uint64_t facts_file_bytes(const struct facts *facts)
{
    return facts->step->type->flow == FLOW_IN ? facts->stored->size
                                              : facts->counts.bytes;
}

micros facts_file_time(const struct facts *facts)
{
    const struct counts *counts = &facts->counts;

    return counts->bytes > 0 ? counts->now - counts->file_began_at : 0;
}
