/*
 * Builds the message that says what went wrong. The text comes from the table
 * in core/result.c, and placeholders such as {peer} are filled in here.
 */
#include "report/cause/advice.h"

#include <inttypes.h>
#include <string.h>

#include "report/phrase.h"

struct placeholder {
    const char *name;
    struct phrase value;
};

/* Returns how long the step waited for a peer or a text that never came. */
static micros waited(const struct facts *facts)
{
    const struct step *step = facts->step;
    const struct settings *settings = &step->settings;

    if (step->type->is_transfer)
        return settings->no_prompt ? silence_limit(settings) : settings->wait;
    if (step->type->flow == FLOW_IN)
        return capture_wait(settings, &step->dialog, facts->counts.bytes);
    return step->type->flow == FLOW_NONE ? settings->wait : settings->timeout;
}

static void add_message(const struct clues *clues, const char *message,
                        uint32_t baud, struct problem *problem)
{
    const struct facts *facts = clues->facts;
    const struct counts *counts = &facts->counts;
    const struct step *step = facts->step;
    const struct dialog_options *dialog = &step->dialog;
    const unsigned tries = step->settings.retries;
    const struct placeholder placeholders[] = {
        {"{peer}", phrase_of("%s", facts_peer(facts))},
        {"{wait}", phrase_of("%g s%s", (double)waited(facts) / (double)SECOND,
                             phrase_baud(baud).text)},
        {"{awaited}",
         escape_bytes(dialog->prompts.count > 0 ? dialog->prompts.list[0]
                                                : dialog->awaited)},
        {"{matched}", escape_bytes(clues->text.matched)},
        {"{other}",
         phrase_of("%s", step->settings.batch ? "XMODEM" : "YMODEM")},
        {"{block}", phrase_of("%s", facts->in_zmodem ? "data" : "a block")},
        {"{failed}",
         phrase_of("%s", step_is_send(step) ? "was refused" : "came damaged")},
        {"{tries}", phrase_of("%u time%s", tries, tries == 1 ? "" : "s")},
        {"{bytes}",
         phrase_of("%" PRIu64 " of %" PRIu64, counts->bytes, counts->size)},
        {"{skipped}", phrase_of("%zu of %zu", counts->files_skipped,
                                counts->files_skipped + counts->files_done)}};

    while (*message != '\0') {
        const size_t length =
            *message == '{' ? strcspn(message, "}") + 1 : strcspn(message, "{");

        if (*message != '{')
            problem_append(problem, "%.*s", (int)length, message);
        for (size_t i = 0; i < sizeof placeholders / sizeof *placeholders; i++)
            if (strncmp(message, placeholders[i].name, length) == 0)
                problem_append(problem, "%s", placeholders[i].value.text);
        message += length;
    }
}

void failure_describe(const struct clues *clues, enum result result,
                      uint32_t baud, struct problem *problem)
{
    const struct step *step = clues->facts->step;
    const struct counts *counts = &clues->facts->counts;
    const char *line = clues->facts->plan->line.name;
    const char *message = result_describe(result)->message;

    if (message == NULL)
        return;
    /*
     * Until a transfer has begun, the cancel may just as well be the user's own
     * ^C as a peer's.
     */
    if (result == RESULT_CANCELLED && step->settings.is_own_terminal &&
        (counts->began_at == 0 || !step->type->is_transfer))
        message = "cancelled from this terminal";
    problem_set(problem, "%s%s", line != NULL ? line : "",
                line != NULL ? ": " : "");
    if (counts->paste_line > 0) {
        problem_append(problem, "%s:%" PRIu64 ": ", step->files.paths[0],
                       counts->paste_line);
    } else if (counts->in_file && counts->began_at > 0) {
        problem_append(problem, "%s: ", counts->name);
        if (counts->bytes > 0 && result != RESULT_SHORT &&
            status_of(result) != STATUS_UNCONFIRMED)
            problem_append(problem, "after %s, ",
                           phrase_size(counts->bytes).text);
    }
    add_message(clues, message, baud, problem);
}
