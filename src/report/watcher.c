#include "report/watcher.h"

#include "line/options.h"
#include "report/failure.h"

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
    trace_note(&watcher->trace, event);
    transcript_note(&watcher->transcript, event);
    typing_note(&watcher->typing, event);
    advice_note(&watcher->advice, event);
    progress_note(&watcher->progress, event);
    if (waiting && options->activity != TALKING && !options->quiet &&
        !options->lrzsz)
        transcript_preview(&watcher->transcript, event);
    give_news(watcher, &watcher->told_zmodem,
              waiting && watcher->advice.zmodem && options->activity != TALKING,
              "the other side offers ZMODEM; waiting for it to fall back");
    give_news(watcher, &watcher->told_telnet,
              watcher->advice.telnet_options && line_is_tcp(options->line),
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
    const bool telnet_options = watcher->advice.telnet_options;

    watcher->options.settings = settings;
    watcher->options.activity = activity;
    watcher->tally = (struct tally){0};
    watcher->advice = (struct advice){.telnet_options = telnet_options};
    watcher->transcript.receiving = false;
}

static void conclude_success(struct watcher *watcher)
{
    if (watcher->options.activity == TALKING) {
        console_clear(watcher->console);
        return;
    }
    progress_done(&watcher->progress);
    if (watcher->advice.more_wanted)
        console_say(watcher->console,
                    "warning: the device asked for more, as a YMODEM receiver "
                    "does, and may discard a file sent without -y");
}

void watcher_conclude(struct watcher *watcher, enum result result,
                      uint32_t baud, struct problem *problem)
{
    const struct report_options *options = &watcher->options;
    const size_t done = watcher->tally.files_done;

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
    /* Our own bytes, or the rest of a block, are not the device's words. */
    if (result != RESULT_ECHO &&
        (result != RESULT_INTERRUPTED || watcher->tally.began_at == 0) &&
        !(options->scripted && watcher->transcript.shown_any))
        transcript_quote(&watcher->transcript);
    const char *advice = watcher->typing.start_lost
                             ? not_at_prompt(options)
                             : advice_give(&watcher->advice, result, options);

    if (advice != NULL)
        console_say(watcher->console, "%s", advice);
    if (done > 0)
        console_say(watcher->console, "%zu file%s completed before that", done,
                    done == 1 ? " was" : "s were");
}
