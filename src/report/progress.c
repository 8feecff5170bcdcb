#include "report/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "report/phrase.h"

#define REDRAW_INTERVAL (100 * MILLISECOND)
#define LOG_INTERVAL SECOND

enum {
    BAR_MIN = 8,
    BAR_MAX = 24,
    BAR_FRAME = 3 /* " [" and "]" */
};

/* In the order shown. */
enum field {
    FIELD_BYTES,
    FIELD_RATE,
    FIELD_LEFT,
    FIELD_BATCH,
    FIELD_RETRIES,
    FIELD_COUNT
};

static bool shown(const struct progress *progress)
{
    return progress->options->progress ||
           (progress->console->redraws && !progress->options->quiet);
}

static double fraction(uint64_t part, uint64_t whole)
{
    return part >= whole ? 1 : (double)part / (double)whole;
}

static struct phrase phrase_left(const struct counts *counts, micros elapsed)
{
    const double seconds = (double)elapsed / (double)SECOND *
                           (1 / fraction(counts->bytes - counts->resumed,
                                         counts->size - counts->resumed) -
                            1);
    const unsigned left = seconds < 3.6e6 ? (unsigned)(seconds + 0.5) : 3599999;
    struct phrase phrase;

    if (left >= 3600)
        (void)snprintf(phrase.text, sizeof phrase.text, "%u:%02u:%02u left",
                       left / 3600, left / 60 % 60, left % 60);
    else
        (void)snprintf(phrase.text, sizeof phrase.text, "%u:%02u left",
                       left / 60, left % 60);
    return phrase;
}

static void fill_fields(const struct counts *counts, struct phrase *fields)
{
    const micros elapsed = counts->now - counts->file_began_at;
    const bool sized = counts->size != SIZE_UNKNOWN;

    fields[FIELD_BYTES] = sized ? phrase_part(counts->bytes, counts->size)
                                : phrase_size(counts->bytes);
    if (counts->bytes > 0)
        fields[FIELD_RATE] =
            phrase_rate(counts->bytes - counts->resumed, elapsed);
    if (counts->bytes > counts->resumed && sized)
        fields[FIELD_LEFT] = phrase_left(counts, elapsed);
    if (counts->batch_files > 1 && counts->batch_size != SIZE_UNKNOWN)
        (void)snprintf(
            fields[FIELD_BATCH].text, sizeof fields->text, "batch %d%%",
            (int)(100 * fraction(counts->batch_bytes, counts->batch_size)));
    if (counts->retries > counts->retries_before)
        fields[FIELD_RETRIES] =
            phrase_retries(counts->retries - counts->retries_before);
}

/* Joins as many fields as fit, giving up the least useful first. */
static size_t join_fields(const struct counts *counts, char *out, size_t room)
{
    static const enum field sized[] = {FIELD_RETRIES, FIELD_LEFT, FIELD_RATE,
                                       FIELD_BATCH, FIELD_BYTES};
    /* With no size there is no percentage, and the count is all there is. */
    static const enum field unsized[] = {FIELD_BYTES, FIELD_RETRIES, FIELD_RATE,
                                         FIELD_BATCH, FIELD_LEFT};
    const enum field *by_worth = counts->size == SIZE_UNKNOWN ? unsized : sized;
    struct phrase fields[FIELD_COUNT] = {0};
    bool kept[FIELD_COUNT] = {false};
    size_t length = 0;

    fill_fields(counts, fields);
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const size_t width = strlen(fields[by_worth[i]].text) + 2;

        kept[by_worth[i]] = width > 2 && width <= room;
        room -= kept[by_worth[i]] ? width : 0;
    }
    out[0] = '\0';
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (kept[i])
            length +=
                (size_t)snprintf(out + length, CONSOLE_COLUMNS_MAX - length,
                                 "  %s", fields[i].text);
    return length;
}

static size_t less(size_t room, size_t used)
{
    return room > used ? room - used : 0;
}

static struct phrase phrase_place(const struct progress *progress)
{
    const struct counts *counts = progress->counts;
    struct phrase phrase = {""};

    if (counts->batch_files > 1)
        (void)snprintf(phrase.text, sizeof phrase.text, "[%zu/%zu] ",
                       counts->files_done + counts->files_skipped + 1,
                       counts->batch_files);
    else if (counts->files_done > 0)
        (void)snprintf(phrase.text, sizeof phrase.text, "[%zu] ",
                       counts->files_done + 1);
    return phrase;
}

static void draw(const struct progress *progress)
{
    const struct counts *counts = progress->counts;
    const bool sized = counts->size != SIZE_UNKNOWN;
    const double done = fraction(counts->bytes, counts->size);
    const struct phrase place = phrase_place(progress);
    const size_t columns = console_columns() - CONSOLE_SPARE_COLUMNS;
    char name[ESCAPED_MAX * CONSOLE_COLUMNS_MAX];
    char percent[16] = "";
    char bar[BAR_MAX + BAR_FRAME + 1] = "";
    char fields[CONSOLE_COLUMNS_MAX];
    char line[2 * sizeof name];

    if (sized)
        (void)snprintf(percent, sizeof percent, " %3d%%", (int)(100 * done));
    size_t used = strlen(place.text) + strlen(percent);

    used += escape_text(name, sizeof name, counts->name, columns / 4);
    const size_t reserved = sized && columns >= 60 ? BAR_MIN + BAR_FRAME : 0;

    used += join_fields(counts, fields, less(columns, used + reserved));
    size_t cells = less(columns, used + BAR_FRAME);

    if (sized && cells >= BAR_MIN) {
        /* In steps, so that it does not twitch as the numbers change. */
        cells = cells < BAR_MAX ? cells - cells % BAR_MIN : BAR_MAX;
        (void)snprintf(bar, sizeof bar, " [%*s]", (int)cells, "");
        memset(bar + 2, '#', (size_t)(done * (double)cells));
        used += cells + BAR_FRAME;
    }
    (void)snprintf(line, sizeof line, "%s%s%s%s%s", place.text, name, percent,
                   bar, fields);
    console_status(progress->console, line, used);
}

bool progress_says_waiting(const struct progress *progress)
{
    return progress->options->verbose ||
           (shown(progress) && !progress->options->quiet);
}

void progress_waiting(const struct progress *progress, uint32_t baud)
{
    const struct report_options *options = progress->options;
    char rate[32] = "";

    if (!progress_says_waiting(progress))
        return;
    if (baud != 0)
        (void)snprintf(rate, sizeof rate, " at %" PRIu32 " baud", baud);
    const char *protocol =
        options->step.settings->batch ? "a YMODEM" : "an XMODEM";

    if (options->step.zmodem && !options->step.settings->zmodem.unannounced)
        protocol = "a ZMODEM";
    const char *line =
        options->step.settings->keyboard ? "this terminal" : options->line;

    console_say(progress->console, "waiting for %s %s%s%s%s%s", protocol,
                options->step.flow == FLOW_OUT ? "receiver" : "sender",
                line != NULL ? " on " : "", line != NULL ? line : "", rate,
                options->step.settings->keyboard ? "; ^X^X cancels" : "");
}

void progress_expecting(const struct progress *progress)
{
    const struct text awaited = progress->options->step.awaited;
    char escaped[CONSOLE_COLUMNS_MAX];
    char text[2 * CONSOLE_COLUMNS_MAX];

    /* It gives way to the device's text, and does not break a line of that. */
    if (!progress->console->redraws || progress->console->streaming ||
        progress->options->quiet)
        return;
    (void)snprintf(
        text, sizeof text, "waiting for '%s'",
        escape_bytes(escaped, sizeof escaped, awaited.bytes, awaited.length));
    text[console_columns() - CONSOLE_SPARE_COLUMNS] = '\0';
    console_status(progress->console, text, strlen(text));
}

void progress_note(struct progress *progress, const struct event *event)
{
    const struct report_options *options = progress->options;
    const micros interval =
        progress->console->redraws ? REDRAW_INTERVAL : LOG_INTERVAL;

    if (event->kind == EVENT_RETRY && options->verbose)
        console_say(progress->console, "retry: %s %" PRIu64 ": %s",
                    event->packet.kind, event->packet.place,
                    phrase_trouble(event).text);
    if ((event->kind == EVENT_PROGRESS || event->kind == EVENT_RETRY) &&
        shown(progress) && progress->counts->in_file &&
        event->time - progress->drawn_at >= interval) {
        progress->drawn_at = event->time;
        draw(progress);
    }
}
