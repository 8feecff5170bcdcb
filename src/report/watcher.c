#include "report/watcher.h"

#include "line/options.h"
#include "report/advice.h"
#include "report/failure.h"
#include "report/phrase.h"
#include "report/summary.h"

static const char *not_at_prompt(const struct report_options *options)
{
    return options->scripted
               ? "the device missed the start of what was typed, so it was not "
                 "at its prompt; expect the prompt first"
               : "the device missed the start of the command, so it was not at "
                 "its prompt; 'xmodem run' can wait for that, see xmodem(5)";
}

/* The wait goes on after each of these, as the transfer may yet work. */
static void give_news(struct watcher *watcher, bool *told, bool news,
                      const char *text)
{
    if (news && !*told && !watcher->options.quiet && !watcher->console->muted) {
        console_say(watcher->console, "%s", text);
        *told = true;
    }
}

static void notify(void *context, const struct event *event)
{
    struct watcher *watcher = context;
    const struct report_options *options = &watcher->options;
    const bool waiting = watcher->tally.began_at == 0;

    if (event->kind == EVENT_MATCHED)
        watcher->matched = (struct text){event->bytes, event->length};
    tally_note(&watcher->tally, event);
    if (event->kind == EVENT_FILE_DONE)
        watcher->tally.kept_bytes += options->stored != NULL
                                         ? options->stored->size
                                         : watcher->tally.bytes;
    trace_note(&watcher->trace, event);
    transcript_note(&watcher->transcript, event);
    typing_note(&watcher->typing, event);
    evidence_note(&watcher->evidence, event);
    progress_note(&watcher->progress, event);
    if (event->kind == EVENT_FELL_BACK)
        watcher->options.zmodem = false;
    if (event->kind == EVENT_FILE_SKIPPED)
        summary_of_skip(watcher->console, options, event,
                        watcher->file_problem);
    if (event->kind == EVENT_RESUMED && !options->quiet)
        console_say(watcher->console, "%s: going on after %s",
                    watcher->tally.name, phrase_size(event->length).text);
    if (event->kind == EVENT_DOUBT)
        console_say(
            watcher->console,
            "warning: %s: the ACKs were timed as when a receiver drops a "
            "block; slow flash can look the same, so check the file there",
            watcher->tally.name);
    if (event->kind == EVENT_FILE_DONE)
        summary_of_file(watcher->console, options, &watcher->tally);
    if (waiting && options->activity != TALKING && !options->quiet &&
        !options->lrzsz)
        transcript_preview(&watcher->transcript, event);
    give_news(watcher, &watcher->told_zmodem,
              waiting && watcher->evidence.zmodem &&
                  options->activity != TALKING && !options->zmodem,
              options->lrzsz
                  ? "the other side offers ZMODEM; waiting for it to fall back"
                  : "the other side offers ZMODEM, which -z would use; waiting "
                    "for it to fall back");
    give_news(watcher, &watcher->told_telnet,
              watcher->evidence.telnet_options && line_is_tcp(options->line) &&
                  !options->lrzsz,
              "this is a telnet port, which alters data; use telnet: in place "
              "of tcp:");
    give_news(watcher, &watcher->told_typing, watcher->typing.start_lost,
              not_at_prompt(options));
}

struct observer watcher_init(struct watcher *watcher,
                             const struct report_options *options,
                             struct console *console)
{
    *watcher = (struct watcher){
        .options = *options,
        .console = console,
        .progress = {.options = &watcher->options,
                     .tally = &watcher->tally,
                     .console = console},
        .transcript = {.console = console,
                       .live = options->verbose ||
                               (options->scripted && !options->quiet)},
    };
    if (options->scripted)
        console->device_mark = "| ";
    return (struct observer){.context = watcher, .notify = notify};
}

void watcher_begin(struct watcher *watcher, const struct settings *settings,
                   enum activity activity)
{
    /* A server negotiates once, whichever step is there to hear it. */
    const bool telnet_options = watcher->evidence.telnet_options;
    const bool heard =
        watcher->evidence.heard_earlier || watcher->evidence.loose > 0;

    watcher->options.settings = settings;
    watcher->options.activity = activity;
    watcher->options.zmodem = settings->zmodem.used;
    watcher->tally = (struct tally){0};
    watcher->evidence = (struct evidence){.telnet_options = telnet_options,
                                          .heard_earlier = heard};
    watcher->transcript.receiving = false;
}

static void conclude_success(struct watcher *watcher)
{
    if (watcher->options.activity == TALKING) {
        console_clear(watcher->console);
        return;
    }
    summary_of_transfer(watcher->console, &watcher->options, &watcher->tally);
    if (watcher->evidence.more_wanted)
        console_say(watcher->console,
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

void watcher_conclude(struct watcher *watcher, enum result result,
                      uint32_t baud, struct problem *problem)
{
    const struct report_options *options = &watcher->options;
    const size_t done = watcher->tally.files_done;

    /* With another reader, that nothing came says nothing about the cable. */
    watcher->evidence.heard_earlier |= watcher->reader_note[0] != '\0';
    if (result == RESULT_OK) {
        conclude_success(watcher);
        return;
    }
    report_failure(&(struct failure){.result = result,
                                     .options = options,
                                     .tally = &watcher->tally,
                                     .matched = watcher->matched,
                                     .baud = baud},
                   problem);
    console_complain(watcher->console, problem);
    if (result == RESULT_SKIPPED_HERE || result == RESULT_SKIPPED_THERE)
        return;
    /* Our own bytes, or the rest of a block, are not the device's words. */
    if (result != RESULT_ECHO &&
        (result != RESULT_INTERRUPTED || watcher->tally.began_at == 0) &&
        !(options->scripted && watcher->transcript.shown_any))
        transcript_quote(&watcher->transcript);
    const char *advice = watcher->typing.start_lost
                             ? not_at_prompt(options)
                             : advice_give(&watcher->evidence, result, options);

    /* What the port itself shows is surer than a guess from the bytes. */
    if (watcher->port_note[0] != '\0' && may_be_port(result))
        advice = watcher->port_note;
    if (advice != NULL)
        console_say(watcher->console, "%s", advice);
    if (watcher->reader_note[0] != '\0' && may_be_port(result))
        console_say(watcher->console, "%s", watcher->reader_note);
    if (done > 0)
        console_say(watcher->console, "%zu file%s completed before that", done,
                    done == 1 ? " was" : "s were");
}
