#include "report/tally.h"

#include <inttypes.h>
#include <stdio.h>

static void begin_file(struct tally *tally, const struct event *event)
{
    if (event->file->name != NULL)
        (void)snprintf(tally->name, sizeof tally->name, "%s",
                       event->file->name);
    tally->in_file = true;
    tally->size = event->file->size;
    tally->bytes = 0;
    tally->retries_before = tally->retries;
    tally->file_began_at = tally->began_at > 0 ? event->time : 0;
}

static void note_block(struct tally *tally, const struct event *event)
{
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
    case EVENT_BLOCK_SENT:
    case EVENT_BLOCK_HEARD:
        note_block(tally, event);
        break;
    case EVENT_PROGRESS:
        tally->bytes += event->length;
        tally->batch_bytes += event->length;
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

static const char *const units[] = {"bytes", "KiB", "MiB", "GiB",
                                    "TiB",   "PiB", "EiB"};

static unsigned unit_for(uint64_t bytes)
{
    unsigned unit = 0;

    for (; bytes >= 1024; bytes /= 1024)
        unit++;
    return unit;
}

static struct phrase in_unit(uint64_t bytes, unsigned unit)
{
    const double value = (double)bytes / (double)((uint64_t)1 << (10 * unit));
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.*f",
                   unit > 0 && value < 100 ? 1 : 0, value);
    return phrase;
}

struct phrase phrase_size(uint64_t bytes)
{
    const unsigned unit = unit_for(bytes);
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.8s %s",
                   in_unit(bytes, unit).text,
                   bytes == 1 ? "byte" : units[unit]);
    return phrase;
}

struct phrase phrase_part(uint64_t part, uint64_t whole)
{
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.12s of %.16s",
                   in_unit(part, unit_for(whole)).text,
                   phrase_size(whole).text);
    return phrase;
}

struct phrase phrase_rate(uint64_t bytes, micros span)
{
    const double rate =
        (double)bytes * (double)SECOND / (double)later(span, MILLISECOND);
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%.16s/s",
                   phrase_size((uint64_t)rate).text);
    return phrase;
}

struct phrase phrase_retries(uint64_t retries)
{
    struct phrase phrase;

    (void)snprintf(phrase.text, sizeof phrase.text, "%" PRIu64 " %s", retries,
                   retries == 1 ? "retry" : "retries");
    return phrase;
}

const char *trouble_name(enum trouble trouble, enum check check)
{
    static const char *const names[] = {
        [TROUBLE_NAK] = "refused",
        [TROUBLE_TIMEOUT] = "timeout",
        [TROUBLE_BAD_START] = "bad start",
        [TROUBLE_BAD_CHECK] = "bad CRC",
        [TROUBLE_SHORT] = "too short",
        [TROUBLE_LONG] = "too long",
        [TROUBLE_LATE] = "the rest of it, late",
        [TROUBLE_DUPLICATE] = "duplicate",
    };

    return trouble == TROUBLE_BAD_CHECK && check == CHECK_SUM ? "bad checksum"
                                                              : names[trouble];
}
