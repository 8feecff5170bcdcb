#include "report/summary.h"

#include "report/phrase.h"

static bool several_files(const struct report_options *options)
{
    return options->step.settings->batch || options->step.batch_files > 1;
}

static void warn_of_changes(struct console *console,
                            const struct report_options *options,
                            const struct counts *counts)
{
    const struct stored *stored = options->step.stored;
    const bool unsized = options->step.settings->batch &&
                         !options->step.zmodem && counts->size == SIZE_UNKNOWN;

    if (options->step.flow == FLOW_OUT && unsized && counts->padding > 0)
        console_say(console,
                    "warning: %s had no size to send, so it arrives with %s of "
                    "padding; send a regular file to avoid that",
                    counts->name, phrase_size(counts->padding).text);
    if (stored == NULL)
        return;
    if (!options->step.settings->batch && !options->step.zmodem &&
        counts->bytes == 0)
        console_say(console, "warning: no %s came, so %s is empty",
                    options->step.is_transfer ? "block" : "text", stored->path);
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
                      const struct counts *counts)
{
    const struct stored *stored = options->step.stored;
    const uint64_t retries = counts->retries - counts->retries_before;
    const bool timed = counts->bytes > 0;
    const micros elapsed = timed ? counts->now - counts->file_began_at : 0;

    if (!options->quiet)
        console_say(
            console, "%s %s: %s in %.1f s%s%s%s%s", options->step.done,
            stored != NULL ? stored->path : counts->name,
            phrase_size(stored != NULL ? stored->size : counts->bytes).text,
            (double)elapsed / (double)SECOND, timed ? ", " : "",
            timed ? phrase_rate(counts->bytes - counts->resumed, elapsed).text
                  : "",
            retries > 0 ? ", " : "",
            retries > 0 ? phrase_retries(retries).text : "");
    warn_of_changes(console, options, counts);
}

void summary_of_file(struct console *console,
                     const struct report_options *options,
                     const struct counts *counts)
{
    if (several_files(options))
        summarize(console, options, counts);
}

void summary_of_skip(struct console *console,
                     const struct report_options *options,
                     const struct event *event, const struct problem *why)
{
    if (options->lrzsz && options->quiet)
        return;
    if (options->step.flow == FLOW_OUT)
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
                         const struct counts *counts)
{
    console_clear(console);
    if (!several_files(options))
        summarize(console, options, counts);
    else if (counts->files_done != 1 && !options->quiet)
        console_say(console, "%zu files, %s", counts->files_done,
                    phrase_size(counts->kept_bytes).text);
    if (counts->dropped > 0 && !options->quiet)
        console_say(console, "--size left out at least %s that was not padding",
                    phrase_size(counts->dropped).text);
}
