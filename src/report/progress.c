/*
 * Draws the status line of a transfer, and prints the messages that say what a
 * step is waiting for.
 */
#include "report/show.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "report/phrase.h"

enum {
    BAR_MIN = 8,
    BAR_MAX = 24,
    /* The " [" and "]" around the bar take this many columns. */
    BAR_FRAME = 3
};

/* The status line shows its fields in this order. */
enum field {
    FIELD_BYTES,
    FIELD_RATE,
    FIELD_LEFT,
    FIELD_BATCH,
    FIELD_RETRIES,
    FIELD_COUNT
};

static bool shows_progress(const struct console *console,
                           const struct report_options *options)
{
    return options->progress || (console->redraws && !options->quiet);
}

static double fraction(uint64_t part, uint64_t whole)
{
    return part >= whole ? 1 : (double)part / (double)whole;
}

static struct phrase phrase_time_left(const struct counts *counts,
                                      micros elapsed)
{
    const double seconds = (double)elapsed / (double)SECOND *
                           (1 / fraction(counts->bytes - counts->resumed,
                                         counts->size - counts->resumed) -
                            1);
    const unsigned left = seconds < 3.6e6 ? (unsigned)(seconds + 0.5) : 3599999;

    if (left >= 3600)
        return phrase_of("%u:%02u:%02u left", left / 3600, left / 60 % 60,
                         left % 60);
    return phrase_of("%u:%02u left", left / 60, left % 60);
}

static void fill_fields(const struct facts *facts, struct phrase *fields)
{
    const struct counts *counts = &facts->counts;
    const uint64_t batch_size = facts->step->total_size;
    const micros elapsed = counts->now - counts->file_began_at;
    const bool sized = counts->size != SIZE_UNKNOWN;

    fields[FIELD_BYTES] = sized ? phrase_part(counts->bytes, counts->size)
                                : phrase_size(counts->bytes);
    if (counts->bytes > 0)
        fields[FIELD_RATE] =
            phrase_rate(counts->bytes - counts->resumed, elapsed);
    if (counts->bytes > counts->resumed && sized)
        fields[FIELD_LEFT] = phrase_time_left(counts, elapsed);
    if (counts->batch_files > 1 && batch_size != SIZE_UNKNOWN)
        fields[FIELD_BATCH] =
            phrase_of("batch %d%%",
                      (int)(100 * fraction(counts->batch_bytes, batch_size)));
    if (counts->retries > counts->retries_before)
        fields[FIELD_RETRIES] =
            phrase_retries(counts->retries - counts->retries_before);
}

/*
 * Joins as many fields as fit in `room`, and omits the least useful first.
 * Returns the length of the result.
 */
static size_t join_fields(const struct facts *facts, char *out, size_t room)
{
    static const enum field sized[] = {FIELD_RETRIES, FIELD_LEFT, FIELD_RATE,
                                       FIELD_BATCH, FIELD_BYTES};
    /* Without a size there is no percentage, so the byte count matters most. */
    static const enum field unsized[] = {FIELD_BYTES, FIELD_RETRIES, FIELD_RATE,
                                         FIELD_BATCH, FIELD_LEFT};
    const enum field *by_priority =
        facts->counts.size == SIZE_UNKNOWN ? unsized : sized;
    struct phrase fields[FIELD_COUNT] = {0};
    bool kept[FIELD_COUNT] = {false};
    size_t length = 0;

    fill_fields(facts, fields);
    for (size_t i = 0; i < FIELD_COUNT; i++) {
        const size_t width = strlen(fields[by_priority[i]].text) + 2;

        kept[by_priority[i]] = width > 2 && width <= room;
        room -= kept[by_priority[i]] ? width : 0;
    }
    out[0] = '\0';
    for (size_t i = 0; i < FIELD_COUNT; i++)
        if (kept[i])
            length +=
                (size_t)snprintf(out + length, CONSOLE_COLUMNS_MAX - length,
                                 "  %s", fields[i].text);
    return length;
}

static size_t room_left(size_t room, size_t used)
{
    return room > used ? room - used : 0;
}

static struct phrase phrase_file_number(const struct counts *counts)
{
    if (counts->batch_files > 1)
        return phrase_of("[%zu/%zu] ",
                         counts->files_done + counts->files_skipped + 1,
                         counts->batch_files);
    if (counts->files_done > 0)
        return phrase_of("[%zu] ", counts->files_done + 1);
    return (struct phrase){""};
}

static void draw(struct console *console, const struct facts *facts)
{
    const struct counts *counts = &facts->counts;
    const bool sized = counts->size != SIZE_UNKNOWN;
    const double done = fraction(counts->bytes, counts->size);
    const struct phrase place = phrase_file_number(counts);
    const size_t columns = console_columns();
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

    used += join_fields(facts, fields, room_left(columns, used + reserved));
    size_t cells = room_left(columns, used + BAR_FRAME);

    if (sized && cells >= BAR_MIN) {
        /*
         * The bar's width changes only in large steps, so that it does not
         * jitter as the numbers beside it change.
         */
        cells = cells < BAR_MAX ? cells - cells % BAR_MIN : BAR_MAX;
        (void)snprintf(bar, sizeof bar, " [%*s]", (int)cells, "");
        memset(bar + 2, '#', (size_t)(done * (double)cells));
        used += cells + BAR_FRAME;
    }
    (void)snprintf(line, sizeof line, "%s%s%s%s%s", place.text, name, percent,
                   bar, fields);
    console_status(console, line, used);
}

static bool says_waiting(const struct console *console,
                         const struct report_options *options)
{
    return options->verbose ||
           (shows_progress(console, options) && !options->quiet);
}

void progress_awaiting_port(struct console *console, const struct facts *facts)
{
    if (says_waiting(console, &facts->plan->report))
        console_say(console, "waiting for %s to appear",
                    facts->plan->line.name);
}

static void announce_transfer(struct console *console,
                              const struct facts *facts, uint32_t baud)
{
    const struct settings *settings = &facts->step->settings;
    const char *line =
        settings->is_own_terminal ? "this terminal" : facts->plan->line.name;
    const char *protocol = settings->batch ? "a YMODEM" : "an XMODEM";
    const bool muted = console->muted;

    if (facts->in_zmodem && !settings->zmodem.unannounced)
        protocol = "a ZMODEM";
    /*
     * A user who typed the command at this terminal needs to see the message,
     * even though the terminal is the line.
     */
    console_mute(console, muted && !settings->is_own_terminal);
    console_say(console, "waiting for %s %s%s%s%s%s", protocol,
                facts_peer(facts), line != NULL ? " on " : "",
                line != NULL ? line : "", phrase_baud(baud).text,
                settings->is_own_terminal ? "; ^X^X cancels" : "");
    console_mute(console, muted);
}

void progress_waiting(struct console *console, const struct facts *facts,
                      uint32_t baud)
{
    const struct report_options *options = &facts->plan->report;
    const struct step *step = facts->step;

    if (step->type->is_transfer && says_waiting(console, options))
        announce_transfer(console, facts, baud);
    if (options->prints_rz_banner)
        console_print_rz_banner(console);
    /*
     * This notice is a status line, so that the device's text replaces it. It
     * is not shown in the middle of a line of that text.
     */
    if (step->type->operand == OPERAND_AWAITED && console->redraws &&
        !console->streaming && !options->quiet)
        console_status_ascii(console,
                             phrase_of("waiting for '%s'",
                                       escape_bytes(step->dialog.awaited).text)
                                 .text);
}

void progress_note(struct console *console, const struct facts *facts,
                   const struct event *event)
{
    const struct report_options *options = &facts->plan->report;

    if (event->kind == EVENT_RETRY && options->verbose)
        console_say(console, "retry: %s %" PRIu64 ": %s", event->packet.kind,
                    event->packet.place, phrase_trouble(event).text);
    if (event->kind == EVENT_RESUMED && !options->quiet)
        console_say(console, "%s: going on after %s", facts->counts.name,
                    phrase_size(event->length).text);
    if ((event->kind == EVENT_PROGRESS || event->kind == EVENT_RETRY) &&
        shows_progress(console, options) && facts->counts.in_file &&
        console_status_is_due(console, event->time))
        draw(console, facts);
}
