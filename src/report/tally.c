#include "report/tally.h"

#include <stdio.h>

static void begin_file(struct tally *tally, const struct event *event)
{
    if (event->file->name != NULL)
        (void)snprintf(tally->name, sizeof tally->name, "%s",
                       event->file->name);
    tally->in_file = true;
    tally->size = event->file->size;
    tally->bytes = tally->resumed = tally->padding = 0;
    tally->retries_before = tally->retries;
    tally->file_began_at = tally->began_at > 0 ? event->time : 0;
}

static void note_block(struct tally *tally, const struct event *event)
{
    tally->packet_size = event->packet.data_size;
    if (tally->began_at == 0)
        tally->began_at = event->time;
    if (tally->file_began_at == 0)
        tally->file_began_at = event->time;
}

void tally_note(struct tally *tally, const struct event *event)
{
    tally->now = event->time;
    switch (event->kind) {
    case EVENT_FILE_BEGUN:
        begin_file(tally, event);
        break;
    case EVENT_PACKET_SENT:
    case EVENT_PACKET_HEARD:
        if (event->packet.data_size > 0)
            note_block(tally, event);
        break;
    case EVENT_PROGRESS:
        tally->padding = tally->packet_size > event->length
                             ? tally->packet_size - event->length
                             : 0;
        tally->bytes += event->length;
        tally->batch_bytes += event->length;
        break;
    case EVENT_RESUMED:
        tally->bytes = tally->resumed = event->length;
        tally->batch_bytes += event->length;
        break;
    case EVENT_FILE_SKIPPED:
        tally->in_file = false;
        tally->files_skipped++;
        break;
    case EVENT_RETRY:
        tally->retries++;
        break;
    case EVENT_DROPPED:
        tally->dropped += event->length;
        break;
    case EVENT_FILE_DONE:
        tally->in_file = false;
        tally->files_done++;
        break;
    default:
        break;
    }
}
