/* Says why a transfer failed. */
#include "report/cause/advice.h"

#include <inttypes.h>

#include "report/phrase.h"

static double seconds(micros span)
{
    return (double)span / (double)SECOND;
}

struct quote {
    char text[200];
};

static struct quote quote(struct text text)
{
    struct quote quote;

    escape_bytes(quote.text, sizeof quote.text, text.bytes, text.length);
    return quote;
}

static void add_rate(const struct failure *failure, struct problem *problem)
{
    if (failure->baud != 0)
        problem_append(problem, " at %" PRIu32 " baud", failure->baud);
}

static void add_reason(const struct failure *failure, struct problem *problem)
{
    const struct settings *settings = failure->options->step.settings;
    const struct counts *counts = failure->counts;
    const bool sending = failure->options->step.flow == FLOW_OUT;
    const char *peer = sending ? "receiver" : "sender";

    switch (failure->result) {
    case RESULT_SKIPPED_HERE:
    case RESULT_SKIPPED_THERE:
        problem_append(problem, "%zu of %zu files skipped",
                       counts->files_skipped,
                       counts->files_skipped + counts->files_done);
        break;
    case RESULT_SAME_ROLE:
    case RESULT_NO_PEER:
        problem_append(problem, "no %s after %g s", peer,
                       seconds(settings->no_prompt ? silence_limit(settings)
                                                   : settings->wait));
        add_rate(failure, problem);
        break;
    case RESULT_TEXT_MISSING:
        problem_append(problem, "no '%s' after %g s",
                       quote(failure->options->step.awaited).text,
                       seconds(failure->options->step.flow == FLOW_NONE
                                   ? settings->wait
                                   : settings->timeout));
        add_rate(failure, problem);
        break;
    case RESULT_TEXT_UNWANTED:
        problem_append(problem, "the device printed '%s'",
                       quote(failure->matched).text);
        break;
    case RESULT_CANCELLED:
        /* Until a transfer has begun, it may as well be the user's own ^C. */
        if (settings->keyboard &&
            (counts->began_at == 0 || !failure->options->step.is_transfer))
            problem_append(problem, "cancelled from this terminal");
        else
            problem_append(problem, "the %s cancelled", peer);
        break;
    case RESULT_RETRIES:
        problem_append(problem, "gave up on %s that %s %u time%s",
                       failure->options->step.zmodem ? "data" : "a block",
                       sending ? "was refused" : "came damaged",
                       settings->retries, settings->retries == 1 ? "" : "s");
        break;
    case RESULT_SILENCE:
        problem_append(problem, "the %s stopped answering", peer);
        break;
    case RESULT_SHORT:
        problem_append(
            problem, "the file is short: %" PRIu64 " of %" PRIu64 " bytes came",
            counts->bytes, counts->size);
        break;
    default:
        problem_append(problem, "%s",
                       result_describe(failure->result)->message);
        break;
    }
}

void failure_describe(const struct failure *failure, struct problem *problem)
{
    const struct counts *counts = failure->counts;
    const char *line = failure->options->line;

    if (failure->result == RESULT_FILE || failure->result == RESULT_LINE_FAILED)
        return;
    /* Name the file once data has moved, and the line until then. */
    if (counts->line > 0) {
        problem_set(problem, "%s:%" PRIu64 ": ", failure->options->step.name,
                    counts->line);
    } else if (counts->in_file && counts->began_at > 0) {
        problem_set(problem, "%s: ", counts->name);
        if (counts->bytes > 0 && failure->result != RESULT_SHORT &&
            status_of(failure->result) != STATUS_UNCONFIRMED)
            problem_append(problem, "after %s, ",
                           phrase_size(counts->bytes).text);
    } else {
        problem_set(problem, "%s%s", line != NULL ? line : "",
                    line != NULL ? ": " : "");
    }
    add_reason(failure, problem);
}
