/*
 * Prints the summary of what a step has sent or stored, and warns of anything
 * that may have changed a file on the way.
 */
#include "report/show.h"

#include "report/phrase.h"

static void warn_of_changes(struct console *console, const struct facts *facts)
{
    const struct step *step = facts->step;
    const struct counts *counts = &facts->counts;
    const struct stored *stored = facts->stored;
    const bool unsized = step->settings.batch && !facts->in_zmodem &&
                         counts->size == SIZE_UNKNOWN;

    if (step->type->flow == FLOW_OUT && unsized && counts->padding > 0)
        console_warn(
            console,
            "warning: %s had no size to send, so it arrives with %s of "
            "padding; send a regular file to avoid that",
            counts->name, phrase_size(counts->padding).text);
    if (step->type->flow != FLOW_IN)
        return;
    if (!step->settings.batch && counts->bytes == 0)
        console_warn(console, "warning: no %s came, so %s is empty",
                     step->type->is_transfer ? "block" : "text", stored->path);
    if (unsized && stored->ends_in_padding)
        console_warn(
            console,
            "warning: %s came without a size, so its padding is kept%s",
            stored->path,
            facts->plan->report.is_lrzsz ? "" : "; --strip drops it");
    if (stored->bytes_after_eof_mark > 0)
        console_warn(
            console,
            "warning: %s: the text ended at a ^Z, and %s after it were "
            "left out",
            stored->path, phrase_size(stored->bytes_after_eof_mark).text);
}

static void summarize_file(struct console *console, const struct facts *facts)
{
    const struct counts *counts = &facts->counts;
    const bool stored = facts->step->type->flow == FLOW_IN;
    const uint64_t retries = counts->retries - counts->retries_before;
    const bool timed = counts->bytes > 0;
    const micros elapsed = facts_file_time(facts);

    if (!facts->plan->report.quiet)
        console_report(
            console, "%s %s: %s in %.1f s%s%s%s%s%s", facts->step->type->done,
            stored ? facts->stored->path : counts->name,
            phrase_size(facts_file_bytes(facts)).text,
            (double)elapsed / (double)SECOND, timed ? ", " : "",
            timed ? phrase_rate(counts->bytes - counts->resumed, elapsed).text
                  : "",
            retries > 0 ? ", " : "",
            retries > 0 ? phrase_retries(retries).text : "",
            counts->handed_over ? "; the text was handed to the server, which "
                                  "may not have sent it all yet"
                                : "");
    warn_of_changes(console, facts);
}

static void summarize_skip(struct console *console, const struct facts *facts,
                           const struct event *event,
                           const struct problem *file_problem)
{
    if (step_is_send(facts->step))
        console_warn(
            console,
            "skipped %s: the receiver turned it down, and may have it already",
            event->file->name);
    else if (event->trouble == TROUBLE_UNSUPPORTED)
        console_warn(console,
                     "skipped %s: it is compressed, encrypted or sparse",
                     event->file->name);
    else
        console_warn(console, "skipped %s", file_problem->text);
}

void summary_note(struct console *console, const struct facts *facts,
                  const struct event *event, const struct problem *file_problem)
{
    /* A single file is reported when its step ends, by summary_of_step(). */
    if (event->kind == EVENT_FILE_DONE && facts_has_several_files(facts))
        summarize_file(console, facts);
    if (event->kind == EVENT_FILE_SKIPPED &&
        (!facts->plan->report.hides_skips ||
         event->trouble == TROUBLE_NOT_RESUMED))
        summarize_skip(console, facts, event, file_problem);
    if (event->kind == EVENT_DATA_ECHO)
        console_warn(
            console,
            "warning: %s: the device is echoing the file, so a console may be "
            "reading it; nothing more is sent unless the receiver replies",
            facts->counts.name);
    if (event->kind == EVENT_RESEND_WITHHELD)
        console_warn(
            console,
            "warning: %s: the device printed text in place of a reply, and may "
            "have restarted; nothing more is sent unless the receiver replies",
            facts->counts.name);
    if (event->kind == EVENT_BINARY_PASTED)
        console_warn(console,
                     "warning: %s looks binary, and its CR and LF bytes are "
                     "being changed; --eol keep types it as it is",
                     facts->counts.name);
    if (event->kind == EVENT_SUSPICIOUS_ACKS)
        console_warn(
            console,
            "warning: %s: the ACKs were timed as when a receiver drops a "
            "block; slow flash can look the same, so check the file there",
            facts->counts.name);
}

void summary_of_step(struct console *console, const struct facts *facts)
{
    const struct counts *counts = &facts->counts;
    const bool quiet = facts->plan->report.quiet;

    console_clear(console);
    if (facts->step->type->flow == FLOW_NONE)
        return;
    if (!facts_has_several_files(facts))
        summarize_file(console, facts);
    else if (counts->files_done != 1 && !quiet)
        console_report(console, "%zu files, %s", counts->files_done,
                       phrase_size(counts->kept_bytes).text);
    if (counts->dropped > 0 && !quiet)
        console_report(console,
                       "--size left out at least %s that was not padding",
                       phrase_size(counts->dropped).text);
}
