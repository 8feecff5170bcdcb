#include "report/report.h"

#include "report/cause/advice.h"
#include "report/phrase.h"
#include "report/summary.h"

void report_init(struct report *report, const struct report_options *options,
                 struct console *console, const struct device_text *text,
                 const struct problem *file_problem)
{
    *report = (struct report){.options = *options,
                              .console = console,
                              .file_problem = file_problem,
                              .progress = {.options = &report->options,
                                           .counts = &report->counts,
                                           .console = console},
                              .quoter = {.options = &report->options,
                                         .text = text,
                                         .console = console},
                              .clues = {.text = text}};
}

void report_awaiting_port(struct report *report)
{
    if (progress_says_waiting(&report->progress))
        console_say(report->console, "waiting for %s to appear",
                    report->options.line);
}

void report_start_trace(struct report *report, FILE *file, micros now)
{
    trace_start(&report->trace, file, now);
}

void report_line_opened(struct report *report, bool has_port, bool is_console)
{
    report->options.has_port = has_port;
    console_mute(report->console, is_console);
}

void report_begin_step(struct report *report, const struct report_step *step,
                       micros now)
{
    report->options.step = *step;
    counts_begin(&report->counts, step);
    clues_begin_step(&report->clues);
    if (step->words != NULL)
        trace_step(&report->trace, now, step->script_line, step->words);
}

void report_waiting(struct report *report, uint32_t baud)
{
    const struct report_step *step = &report->options.step;
    const bool muted = report->console->muted;

    if (step->awaited.length > 0 && step->flow == FLOW_NONE)
        progress_expecting(&report->progress);
    if (!step->is_transfer)
        return;
    /* Someone who typed the command at this terminal still needs a word. */
    console_mute(report->console, muted && !step->settings->keyboard);
    progress_waiting(&report->progress, baud);
    console_mute(report->console, muted);
    if (report->options.wakes_terminal)
        console_wake_terminal(report->console);
}

static void give_news(struct report *report)
{
    const char *news =
        advice_news(&report->clues, &report->options, &report->news_told);

    if (news != NULL && !report->options.quiet)
        console_say(report->console, "%s", news);
}

void report_note(void *context, const struct event *event)
{
    struct report *report = context;
    const struct report_options *options = &report->options;
    const bool waiting = report->counts.began_at == 0;

    counts_note(&report->counts, &options->step, event);
    trace_note(&report->trace, event);
    quote_note(&report->quoter, event, waiting && options->step.is_transfer);
    clues_note(&report->clues, event);
    progress_note(&report->progress, event);
    if (waiting || !options->step.is_transfer)
        give_news(report);
    switch (event->kind) {
    case EVENT_ANSWER:
        if (options->step.settings->wait_is_chosen && !options->quiet) {
            quote_last_lines(&report->quoter);
            console_say(report->console, "%s; still waiting",
                        advice_give(&report->clues, RESULT_ANSWERED, options));
        }
        break;
    case EVENT_FELL_BACK:
        report->options.step.zmodem = false;
        break;
    case EVENT_FILE_SKIPPED:
        summary_of_skip(report->console, options, event, report->file_problem);
        break;
    case EVENT_RESUMED:
        if (!options->quiet)
            console_say(report->console, "%s: going on after %s",
                        report->counts.name, phrase_size(event->length).text);
        break;
    case EVENT_DOUBT:
        console_say(
            report->console,
            "warning: %s: the ACKs were timed as when a receiver drops a "
            "block; slow flash can look the same, so check the file there",
            report->counts.name);
        break;
    case EVENT_FILE_DONE:
        summary_of_file(report->console, options, &report->counts);
        break;
    default:
        break;
    }
}

void report_port_notes(struct report *report, const struct port_notes *notes)
{
    report->notes = *notes;
}

void report_line_closed(struct report *report, enum result result)
{
    /* Our prompts may stand on the current row. */
    if (report->console->muted && report->options.step.settings->keyboard &&
        result != RESULT_OK)
        console_start_row(report->console);
    console_mute(report->console, false);
}

static void conclude_success(struct report *report)
{
    console_clear(report->console);
    if (report->options.step.flow != FLOW_NONE)
        summary_of_transfer(report->console, &report->options, &report->counts);
    if (report->clues.command_unheard)
        console_say(
            report->console,
            "warning: the receiver was prompting before the command was typed, "
            "and never echoed it, so an earlier command may have taken the "
            "file");
    /* A boot ROM's second stage rightly prompts as soon as the first is in. */
    if (report->clues.more_wanted && !report->options.step.send_follows)
        console_say(report->console,
                    "warning: the device asked for more, as a YMODEM receiver "
                    "does, and may discard a file sent without -y");
}

static bool may_be_port(enum result result)
{
    return result == RESULT_NO_PEER || result == RESULT_SILENCE ||
           result == RESULT_RETRIES || result == RESULT_CANCELLED ||
           result == RESULT_UNCONFIRMED || result == RESULT_LINE_STUCK ||
           result == RESULT_TEXT_MISSING;
}

static void advise(struct report *report, enum result result)
{
    const struct port_notes *notes = &report->notes;
    struct clues clues = report->clues;

    /* With another reader, that nothing came says nothing about the cable. */
    clues.heard_earlier |= notes->reader[0] != '\0';
    /* What the port itself shows is surer than a guess from the bytes. */
    const char *advice = notes->port[0] != '\0' && may_be_port(result)
                             ? notes->port
                             : advice_give(&clues, result, &report->options);

    if (advice != NULL)
        console_say(report->console, "%s", advice);
    if (notes->reader[0] != '\0' && may_be_port(result))
        console_say(report->console, "%s", notes->reader);
}

void report_conclude(struct report *report, enum result result, uint32_t baud,
                     struct problem *problem)
{
    const size_t done = report->counts.files_done;

    if (result == RESULT_OK) {
        conclude_success(report);
        return;
    }
    failure_describe(&(struct failure){.result = result,
                                       .options = &report->options,
                                       .counts = &report->counts,
                                       .matched = report->clues.matched,
                                       .baud = baud},
                     problem);
    console_complain(report->console, problem);
    if (result == RESULT_SKIPPED_THERE && !report->options.quiet)
        advise(report, result);
    if (result == RESULT_SKIPPED_HERE || result == RESULT_SKIPPED_THERE)
        return;
    /* Our own bytes, or the rest of a block, are not the device's words. */
    if (result != RESULT_ECHO &&
        (result != RESULT_INTERRUPTED || report->counts.began_at == 0))
        quote_last_lines(&report->quoter);
    advise(report, result);
    if (done > 0)
        console_say(report->console, "%zu file%s completed before that", done,
                    done == 1 ? " was" : "s were");
}

bool report_finish_trace(struct report *report, micros now, enum result result)
{
    return trace_finish(&report->trace, now, (int)status_of(result));
}
