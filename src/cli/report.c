#include "cli/report.h"

#include <inttypes.h>

static const char *const plain_reasons[] = {
    [OUTCOME_UNCONFIRMED] = "every block was acknowledged, but the end was not "
                            "confirmed; --lenient-end accepts that",
    [OUTCOME_SEQUENCE] = "a block came out of sequence",
    [OUTCOME_REPEATS] = "the sender keeps repeating itself",
    [OUTCOME_BLOCK_LOST] = "the sender ended without resending a damaged block",
    [OUTCOME_LAST_BLOCK_REFUSED] = "the receiver refused the last block and "
                                   "then ended, so its file may be short",
    [OUTCOME_BLOCK_FORGOTTEN] =
        "the receiver repeated its ACK after a second, as busybox rx does when "
        "it has dropped a block",
    [OUTCOME_LEFT_EARLY] =
        "the receiver acknowledged the last block before it could have had it, "
        "and then fell silent, so its file may be short",
    [OUTCOME_WANTS_YMODEM] = "the device announced YMODEM, and would discard "
                             "an XMODEM file, so nothing was sent",
    [OUTCOME_SURPLUS] = "more data came than the header declared",
    [OUTCOME_STREAM_DAMAGED] = "a block was damaged, and YMODEM-g cannot "
                               "resend; try again without -g",
    [OUTCOME_ECHO] = "the line echoes",
    [OUTCOME_GOT_YMODEM] =
        "the sender speaks YMODEM; use receive -y, or rb, with no FILE",
    [OUTCOME_GOT_XMODEM] =
        "the sender speaks XMODEM; use receive FILE, or rx FILE",
    [OUTCOME_HEADER_UNTERMINATED] = "refused a header that is unterminated",
    [OUTCOME_HEADER_SIZE] = "refused a header whose size is not a number",
    [OUTCOME_HEADER_OVERFLOW] = "refused a header whose size overflows",
    [OUTCOME_HEADER_NAME] = "refused a header whose name is empty, '.', '..', "
                            "too long, or has control characters",
    [OUTCOME_LINE_CLOSED] = "the line closed",
    [OUTCOME_LINE_STUCK] =
        "the line stopped taking data; check its flow control",
    [OUTCOME_INTERRUPTED] = "interrupted",
};

static double seconds(micros span)
{
    return (double)span / (double)SECOND;
}

static void add_reason(const struct failure *failure, struct problem *problem)
{
    const struct settings *settings = &failure->options->settings;
    const struct tally *tally = failure->tally;
    const bool sending = failure->options->action == ACTION_SEND;
    const char *peer = sending ? "receiver" : "sender";

    switch (failure->outcome) {
    case OUTCOME_NO_PEER:
        problem_append(problem, "no %s after %g s", peer,
                       seconds(settings->no_prompt ? silence_limit(settings)
                                                   : settings->wait));
        if (failure->baud != 0)
            problem_append(problem, " at %" PRIu32 " baud", failure->baud);
        break;
    case OUTCOME_CANCELLED:
        problem_append(problem, "the %s cancelled", peer);
        break;
    case OUTCOME_RETRIES:
        problem_append(problem, "gave up on a block that %s %u time%s",
                       sending ? "was refused" : "came damaged",
                       settings->retries, settings->retries == 1 ? "" : "s");
        break;
    case OUTCOME_SILENCE:
        problem_append(problem, "the %s stopped answering", peer);
        break;
    case OUTCOME_SHORT:
        problem_append(
            problem, "the file is short: %" PRIu64 " of %" PRIu64 " bytes came",
            tally->bytes, tally->size);
        break;
    default:
        problem_append(problem, "%s", plain_reasons[failure->outcome]);
        break;
    }
}

void report_failure(const struct failure *failure, struct problem *problem)
{
    const struct tally *tally = failure->tally;
    const char *line = failure->options->line;

    if (failure->outcome == OUTCOME_FILE ||
        failure->outcome == OUTCOME_LINE_FAILED)
        return;
    /* Once data has moved it is the file that failed, and until then the line.
     */
    if (tally->in_file && tally->began_at > 0) {
        problem_set(problem, "%s: ", tally->name);
        if (tally->bytes > 0 && failure->outcome != OUTCOME_SHORT &&
            failure->outcome != OUTCOME_UNCONFIRMED)
            problem_append(problem, "after %s, ",
                           phrase_size(tally->bytes).text);
    } else {
        problem_set(problem, "%s%s", line != NULL ? line : "",
                    line != NULL ? ": " : "");
    }
    add_reason(failure, problem);
}
