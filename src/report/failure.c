#include "report/failure.h"

#include <inttypes.h>

#include "report/escape.h"
#include "report/phrase.h"

static const char *const plain_reasons[] = {
    [RESULT_UNCONFIRMED] =
        "every block was acknowledged, but the end was not confirmed",
    [RESULT_BATCH_UNCLOSED] =
        "every file arrived, but the end of the batch was not confirmed",
    [RESULT_ABANDONED] = "the sender went on without finishing the file",
    [RESULT_TOO_LARGE] = "ZMODEM cannot carry 4 GiB or more; YMODEM can",
    [RESULT_COMMAND] = "the sender asked to run a command, which is never done",
    [RESULT_REPEATS] = "the sender keeps repeating itself",
    [RESULT_NOT_RESENT] = "the sender ended without resending a damaged block",
    [RESULT_SPARE_ACKS] =
        "every block was acknowledged, but there were more ACKs than blocks",
    [RESULT_ACK_AFTER_NAKS] =
        "the receiver answered one block with a run of NAKs and then ACK, as "
        "some do that cannot take 1K blocks",
    [RESULT_ACK_TOO_EARLY] =
        "the receiver acknowledged the last block before it can have arrived, "
        "and then fell silent, so its file may be short",
    [RESULT_ENDED_EARLY] =
        "the receiver's one NAK came in mid-block, as when Tera Term takes "
        "damage for the end, so its file may be short",
    [RESULT_RESTARTED] = "the receiver started again in mid-file",
    [RESULT_OUT_OF_STEP] = "the two ends are out of step, as when something on "
                           "the path drops or repeats data",
    [RESULT_BEYOND_END] = "the receiver asked for data beyond what there is",
    [RESULT_SEQUENCE] = "a block came out of sequence",
    [RESULT_PEER_WANTS_BATCH] =
        "the device announced YMODEM, and would discard "
        "an XMODEM file, so nothing was sent",
    [RESULT_SURPLUS] = "more data came than the header declared",
    [RESULT_STREAM_DAMAGED] = "a block was damaged, and YMODEM-g cannot "
                              "resend; try again without -g",
    [RESULT_ECHO] = "the line echoes",
    [RESULT_HEADER_UNTERMINATED] = "refused a header that is unterminated",
    [RESULT_HEADER_SIZE] = "refused a header whose size is not a number",
    [RESULT_HEADER_OVERFLOW] = "refused a header whose size overflows",
    [RESULT_HEADER_NAME] = "refused a header whose name is empty, '.', '..', "
                           "too long, or has control characters",
    [RESULT_LINE_CLOSED] = "the line closed",
    [RESULT_LINE_STUCK] =
        "the line stopped taking data; check its flow control",
    [RESULT_INTERRUPTED] = "interrupted",
};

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
    const struct settings *settings = failure->options->settings;
    const struct tally *tally = failure->tally;
    const bool sending = failure->options->activity == SENDING;
    const char *peer = sending ? "receiver" : "sender";

    switch (failure->result) {
    case RESULT_SKIPPED_HERE:
    case RESULT_SKIPPED_THERE:
        problem_append(problem, "%zu of %zu files skipped",
                       tally->files_skipped,
                       tally->files_skipped + tally->files_done);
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
                       quote(failure->options->awaited).text,
                       seconds(settings->wait));
        add_rate(failure, problem);
        break;
    case RESULT_TEXT_UNWANTED:
        problem_append(problem, "the device printed '%s'",
                       quote(failure->matched).text);
        break;
    case RESULT_CANCELLED:
        /* Until a transfer has begun, it may as well be the user's own ^C. */
        if (settings->keyboard && tally->began_at == 0)
            problem_append(problem, "cancelled from this terminal");
        else
            problem_append(problem, "the %s cancelled", peer);
        break;
    case RESULT_RETRIES:
        problem_append(problem, "gave up on %s that %s %u time%s",
                       failure->options->zmodem ? "data" : "a block",
                       sending ? "was refused" : "came damaged",
                       settings->retries, settings->retries == 1 ? "" : "s");
        break;
    case RESULT_SILENCE:
        problem_append(problem, "the %s stopped answering", peer);
        break;
    case RESULT_PEER_SENDS_BATCH:
        problem_append(problem,
                       "the sender speaks YMODEM; use %s, with no FILE",
                       failure->options->lrzsz ? "rb" : "receive -y");
        break;
    case RESULT_PEER_SENDS_ONE_FILE:
        problem_append(problem, "the sender speaks XMODEM; use %s",
                       failure->options->lrzsz ? "rx FILE"
                                               : "receive FILE, without -y");
        break;
    case RESULT_SHORT:
        problem_append(
            problem, "the file is short: %" PRIu64 " of %" PRIu64 " bytes came",
            tally->bytes, tally->size);
        break;
    default:
        problem_append(problem, "%s", plain_reasons[failure->result]);
        break;
    }
}

void report_failure(const struct failure *failure, struct problem *problem)
{
    const struct tally *tally = failure->tally;
    const char *line = failure->options->line;

    if (failure->result == RESULT_FILE || failure->result == RESULT_LINE_FAILED)
        return;
    /*
     * Once data has moved it is the file that failed, and until then the line.
     */
    if (tally->in_file && tally->began_at > 0) {
        problem_set(problem, "%s: ", tally->name);
        if (tally->bytes > 0 && failure->result != RESULT_SHORT &&
            failure->result != RESULT_UNCONFIRMED &&
            failure->result != RESULT_SPARE_ACKS)
            problem_append(problem, "after %s, ",
                           phrase_size(tally->bytes).text);
    } else {
        problem_set(problem, "%s%s", line != NULL ? line : "",
                    line != NULL ? ": " : "");
    }
    add_reason(failure, problem);
}
