#include "report/watcher.h"

#include "report/failure.h"

static void notify(void *context, const struct event *event)
{
    struct watcher *watcher = context;
    const bool zmodem = watcher->advice.zmodem;

    tally_note(&watcher->tally, event);
    trace_note(&watcher->trace, event);
    transcript_note(&watcher->transcript, event);
    advice_note(&watcher->advice, event);
    progress_note(&watcher->progress, event);
    /* Some fall back by themselves, so the wait goes on. */
    if (watcher->advice.zmodem && !zmodem && watcher->tally.began_at == 0 &&
        !watcher->options.quiet)
        console_say(
            watcher->console,
            "the other side offers ZMODEM; waiting for it to fall back");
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
        .transcript = {.console = console, .live = options->verbose},
    };
    return (struct observer){.context = watcher, .notify = notify};
}

void watcher_begin(struct watcher *watcher, const struct settings *settings,
                   bool sending)
{
    watcher->options.settings = settings;
    watcher->options.sending = sending;
    watcher->tally = (struct tally){0};
    watcher->advice = (struct advice){0};
}

void watcher_conclude(struct watcher *watcher, enum result result,
                      uint32_t baud, struct problem *problem)
{
    const struct report_options *options = &watcher->options;
    const size_t done = watcher->tally.files_done;

    if (result == RESULT_OK) {
        progress_done(&watcher->progress);
        if (watcher->advice.more_wanted)
            console_say(watcher->console,
                        "warning: the device asked for more, as a YMODEM "
                        "receiver does, and may discard "
                        "a file sent without -y");
        return;
    }
    report_failure(&(struct failure){.result = result,
                                     .options = options,
                                     .tally = &watcher->tally,
                                     .baud = baud},
                   problem);
    console_say(watcher->console, "%s", problem->text);
    /* Our own bytes, or the rest of a block, are not the device's words. */
    if (result != RESULT_ECHO &&
        (result != RESULT_INTERRUPTED || watcher->tally.began_at == 0))
        transcript_quote(&watcher->transcript);
    const char *advice = advice_give(&watcher->advice, result, options);

    if (advice != NULL)
        console_say(watcher->console, "%s", advice);
    if (done > 0)
        console_say(watcher->console, "%zu file%s completed before that", done,
                    done == 1 ? " was" : "s were");
}
