#include "report/summary.h"

#include "report/phrase.h"

static bool several_files(const struct report_options *options,
                          const struct tally *tally)
{
    return options->settings->batch || tally->batch_files > 1;
}

static void warn_of_changes(struct console *console,
                            const struct report_options *options,
                            const struct tally *tally)
{
    const struct stored *stored = options->stored;
    const bool unsized = options->settings->batch && !options->zmodem &&
                         tally->size == SIZE_UNKNOWN;

    if (options->activity == SENDING && unsized && tally->padding > 0)
        console_say(console,
                    "warning: %s had no size to send, so it arrives with %s of "
                    "padding; send a regular file to avoid that",
                    tally->name, phrase_size(tally->padding).text);
    if (stored == NULL)
        return;
    if (!options->settings->batch && !options->zmodem && tally->bytes == 0)
        console_say(console, "warning: no block came, so %s is empty",
                    stored->path);
    if (unsized && stored->ends_in_padding)
        console_say(console,
                    "warning: %s came without a size, so its padding is kept%s",
                    stored->path, options->lrzsz ? "" : "; --strip drops it");
    if (stored->litter > 0)
        console_say(console,
                    "warning: %s: the text ended at a ^Z, and %s after it were "
                    "left out",
                    stored->path, phrase_size(stored->litter).text);
}

static void summarize(struct console *console,
                      const struct report_options *options,
                      const struct tally *tally)
{
    const struct stored *stored = options->stored;
    const uint64_t retries = tally->retries - tally->retries_before;
    const bool timed = tally->bytes > 0;
    const micros elapsed = timed ? tally->now - tally->file_began_at : 0;

    if (!options->quiet)
        console_say(
            console, "%s %s: %s in %.1f s%s%s%s%s",
            options->activity == SENDING ? "sent" : "received",
            stored != NULL ? stored->path : tally->name,
            phrase_size(stored != NULL ? stored->size : tally->bytes).text,
            (double)elapsed / (double)SECOND, timed ? ", " : "",
            timed ? phrase_rate(tally->bytes - tally->resumed, elapsed).text
                  : "",
            retries > 0 ? ", " : "",
            retries > 0 ? phrase_retries(retries).text : "");
    warn_of_changes(console, options, tally);
}

void summary_of_file(struct console *console,
                     const struct report_options *options,
                     const struct tally *tally)
{
    if (several_files(options, tally))
        summarize(console, options, tally);
}

void summary_of_skip(struct console *console,
                     const struct report_options *options,
                     const struct event *event, const struct problem *why)
{
    if (options->lrzsz && options->quiet)
        return;
    if (options->activity == SENDING)
        console_say(
            console,
            "skipped %s: the receiver turned it down, and may have it already",
            event->file->name);
    else if (event->trouble == TROUBLE_UNSUPPORTED)
        console_say(console,
                    "skipped %s: it is compressed, encrypted or sparse",
                    event->file->name);
    else
        console_say(console, "skipped %s",
                    why != NULL ? why->text : event->file->name);
}

void summary_of_transfer(struct console *console,
                         const struct report_options *options,
                         const struct tally *tally)
{
    console_clear(console);
    if (!several_files(options, tally))
        summarize(console, options, tally);
    else if (tally->files_done != 1 && !options->quiet)
        console_say(console, "%zu files, %s", tally->files_done,
                    phrase_size(tally->kept_bytes).text);
    if (tally->dropped > 0 && !options->quiet)
        console_say(console, "--size left out at least %s that was not padding",
                    phrase_size(tally->dropped).text);
}
