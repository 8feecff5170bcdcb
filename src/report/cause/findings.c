#include "report/cause/findings.h"

#include "line/options.h"

enum {
    JUNK_MIN = 4,
    PARITY_MIN = 8, /* bytes, all with the same parity */
    LARGE_PACKET = 1024,
    SHORTS_MIN = 3,
    /* Noise shortens one damaged block in three, by a byte or so. */
    SHORTS_BEYOND_CHANCE = 7,
    SMALL_PACKET = 128,
    ECHOES_FOR_PROOF = 4
};

static void find_in_job(bool *holds, const struct report_options *options)
{
    const struct report_step *step = &options->step;

    holds[SENDING] = step->is_transfer && step->flow == FLOW_OUT;
    holds[RECEIVING] = step->is_transfer && step->flow == FLOW_IN;
    holds[IN_BATCH] = step->settings->batch;
    holds[IN_ZMODEM] = step->zmodem;
    holds[NOT_ZMODEM] = step->is_transfer && !step->zmodem;
    holds[NOT_ESCAPED] = step->zmodem && !step->settings->zmodem.escape;
    holds[UNPROMPTED_CRC] =
        step->settings->no_prompt && step->settings->ask != ASK_SUM;
    holds[SCRIPTED] = options->scripted;
    holds[HAS_PORT] = options->has_port;
    holds[HAS_CABLE] = options->has_port && !line_is_network(options->line);
    holds[ON_TCP] = line_is_tcp(options->line);
    holds[ON_TELNET] = line_is_telnet(options->line);
    holds[NOT_TELNET] = !holds[ON_TELNET];
    holds[ON_KEYBOARD] = step->settings->keyboard && options->line == NULL;
}

static void find_in_text(bool *holds, const struct clues *clues)
{
    const struct text typed = clues->text->typed;

    holds[TYPED_NOTHING] = typed.length == 0;
    holds[TYPED_ONE_KEY] = typed.length == 2 && typed.bytes[1] == '\r';
    holds[NO_COMMAND] = clues->answer == ANSWER_NO_COMMAND;
    holds[NO_RZ] = clues->answer == ANSWER_NO_RZ;
    holds[KERMIT] = clues->answer == ANSWER_KERMIT;
    holds[ONE_FILE] = clues->answer == ANSWER_ONE_FILE;
    holds[PARITY] = clues->loose >= PARITY_MIN && clues->junk > 0 &&
                    (clues->with_parity[0] == clues->loose ||
                     clues->with_parity[1] == clues->loose);
    holds[PROMPTS_OFTEN] = clues->prompts + clues->prompt_pending > 1;
    holds[NO_TEXT] = clues->loose == 0;
    holds[SILENCE] = clues->loose == 0 && !clues->heard_earlier;
    holds[JUNK] = clues->junk >= JUNK_MIN && clues->junk * 3 > clues->loose;
    holds[PROMPTS] = clues->prompts > 0 || clues->prompt_pending;
    holds[PROMPTS_G] =
        clues->prompt_pending &&
        text_ends_with(device_text_before(clues->text, 0), text_of("G"));
    holds[OFFERS_ZMODEM] = clues->zmodem && clues->blocks_passed == 0;
    holds[NEGOTIATES] = clues->telnet_options;
    holds[NO_PACKET] = !clues->packet_heard;
    holds[START_LOST] = clues->start_lost;
    holds[BLOCK_ECHOED] = clues->caret_echo;
    /* A shell echoes each C, but takes NAK as ^U. */
    holds[PROMPTS_ECHOED] =
        clues->echoes > 0 &&
        (clues->echoes >= clues->asks || clues->echoes >= ECHOES_FOR_PROOF);
    holds[ECHOED_ONCE] = holds[PROMPTS_ECHOED] && clues->echoes == 1;
    holds[ECHOED_WITH_TEXT] =
        holds[PROMPTS_ECHOED] && clues->loose > clues->asks;
}

/* Noise never does the same thing to every copy. */
static void find_in_copies(bool *holds, const struct copies *copies)
{
    const bool all_short = copies->shorts == copies->count;
    const bool always_same =
        all_short && copies->identical && copies->count >= 2;

    if (copies->count == 0)
        return;
    holds[SEVEN_BITS] = copies->seven_bit == copies->count;
    holds[ONLY_CHECKSUM] =
        copies->checksum == copies->count && copies->count >= 2;
    holds[TELNET_DAMAGE] = copies->telnet * 2 > copies->count;
    holds[NEWLINE_DAMAGE] = copies->newline * 2 > copies->count;
    holds[FLOW_DAMAGE] =
        always_same && !copies->flow_bytes &&
        (copies->flow_number > 0 || copies->flow_proved ||
         (copies->missing > 1 && copies->missing <= FLOW_BYTES_MAX));
    holds[ONE_SHORT] = always_same && copies->missing == 1;
    /* With the CRC, or a byte shorter with the checksum. */
    holds[MARKED_LARGE] =
        always_same && (copies->missing == LARGE_PACKET - SMALL_PACKET ||
                        copies->missing == LARGE_PACKET - SMALL_PACKET + 1);
    holds[OVERRUN] =
        all_short && (copies->count >= SHORTS_BEYOND_CHANCE ||
                      (copies->count >= SHORTS_MIN && copies->missing > 2));
}

/* A sender sees no damage, only which block was the first not to pass. */
static void find_in_refusal(bool *holds, const struct clues *clues,
                            enum result result)
{
    const bool stuck = clues->retries > clues->retries_passed + 1 ||
                       result == RESULT_SILENCE || result == RESULT_LINE_STUCK;
    const bool was_clean = clues->blocks_passed >= 2 &&
                           !clues->header_in_hand && clues->retries_passed == 0;
    const unsigned novel =
        stuck && was_clean ? clues->holds & ~clues->passed : 0;

    holds[FIRST_WITH_FLOW] = (novel & HOLDS_FLOW) != 0;
    holds[FIRST_WITH_IAC] = (novel & HOLDS_IAC) != 0;
    holds[FIRST_WITH_NEWLINE] = (novel & HOLDS_NEWLINE) != 0;
    holds[NEXT_HEADER] = clues->header_in_hand && clues->blocks_passed > 0;
    holds[NONE_ACCEPTED] = clues->blocks_passed == 0 && clues->size_sent > 0 &&
                           result != RESULT_LINE_CLOSED;
    holds[IS_HEADER] = clues->header_in_hand;
    holds[IS_LARGE] = clues->size_sent > SMALL_PACKET;
}

struct findings findings_of(const struct clues *clues, enum result result,
                            const struct report_options *options)
{
    struct findings findings = {.holds = {[NOTHING] = true}};
    bool *holds = findings.holds;

    find_in_job(holds, options);
    find_in_text(holds, clues);
    holds[UNSTARTED] =
        result == RESULT_NO_PEER ||
        (result == RESULT_TEXT_MISSING && clues->blocks_passed == 0);
    holds[NO_DATA_YET] =
        clues->size_sent == 0 && clues->blocks_passed == 0 && !clues->zmodem;
    holds[STALLED] =
        holds[NOT_ZMODEM] &&
        (result == RESULT_RETRIES || result == RESULT_SILENCE ||
         result == RESULT_CANCELLED || result == RESULT_STREAM_DAMAGED ||
         result == RESULT_LINE_STUCK || result == RESULT_LINE_CLOSED);
    holds[LEFT_AT_EOT] = holds[RECEIVING] && !holds[IN_BATCH] &&
                         clues->eot_heard &&
                         (holds[STALLED] || result == RESULT_UNCONFIRMED) &&
                         clues->copies.count == 0;
    if (holds[STALLED] && holds[SENDING])
        find_in_refusal(holds, clues, result);
    else if (holds[STALLED])
        find_in_copies(holds, &clues->copies);
    return findings;
}
