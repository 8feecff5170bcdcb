/* Chooses the rows of advice that fit the clues, and prints them. */
#include "report/cause/advice.h"

#include "report/cause/advice_table.h"
#include "report/phrase.h"
#include "report/show.h"

/* The conditions of each row are tested against these findings. */
struct findings {
    const struct clues *clues;
    enum result result;
    bool found[CLUE_COUNT];
};

static struct findings find(const struct clues *clues, enum result result)
{
    struct findings findings = {.clues = clues, .result = result};

    clues_find(clues, result, findings.found);
    return findings;
}

static bool fits(const struct advice *row, const struct findings *findings)
{
    const struct clues *clues = findings->clues;

    for (size_t i = 0; i < CLUES_MAX; i++)
        if (!findings->found[row->clues[i]])
            return false;
    return (row->result == RESULT_OK || row->result == findings->result) &&
           (row->refusal == REFUSAL_NONE ||
            row->refusal == clues->text.refusal) &&
           (row->said == NULL ||
            text_contains(device_text_fresh(clues->facts->text),
                          text_of(row->said)));
}

static struct phrase format_advice(const struct advice *row,
                                   const struct clues *clues)
{
    const bool uses_lrzsz_cure =
        clues->facts->plan->report.is_lrzsz && row->lrzsz != NULL;
    const char *cure = uses_lrzsz_cure ? row->lrzsz : row->cure;

    if (row->cause == NULL)
        return phrase_of("%s", cure);
    if (row->quotes_last_line) {
        const struct shown_line line =
            quote_unfinished_line(clues->facts->text);

        return phrase_of(
            "%s: '%.60s'; %s", row->cause,
            escape_bytes((struct text){line.bytes, line.length}).text, cure);
    }
    if (cure == NULL || cure[0] == '\0')
        return phrase_of("%s", row->cause);
    return phrase_of("%s; %s", row->cause, cure);
}

static const struct advice *first_to_fit(const struct findings *findings)
{
    for (size_t i = 0; i < advice_for_failures.count; i++)
        if (fits(&advice_for_failures.rows[i], findings))
            return &advice_for_failures.rows[i];
    return NULL;
}

/* Returns whether a fault in the line could have caused this result. */
static bool may_be_line_fault(enum result result)
{
    return result == RESULT_NO_PEER || result == RESULT_SILENCE ||
           result == RESULT_RETRIES || result == RESULT_CANCELLED ||
           result == RESULT_UNCONFIRMED || result == RESULT_LINE_STUCK ||
           result == RESULT_TEXT_MISSING;
}

void advice_give(struct console *console, const struct clues *clues,
                 enum result result, const struct line_faults *faults)
{
    struct findings findings = find(clues, result);

    /*
     * If another process reads the port, silence does not suggest a bad cable.
     */
    findings.found[ONLY_SILENCE] &= faults->reader[0] == '\0';
    const struct advice *row = first_to_fit(&findings);

    /* A fault found in the port is more certain than a guess from the bytes. */
    if (faults->port[0] != '\0' && may_be_line_fault(result))
        console_advise(console, faults->port);
    else if (row != NULL)
        console_advise(console, format_advice(row, clues).text);
    if (faults->reader[0] != '\0' && may_be_line_fault(result))
        console_advise(console, faults->reader);
}

bool advice_give_hint(struct console *console, const struct clues *clues,
                      enum result result)
{
    const struct findings findings = find(clues, result);
    const struct advice *row = first_to_fit(&findings);

    /*
     * Silence gets no hint, since the user may be about to switch the board on.
     */
    if (row == NULL || (findings.found[NO_TEXT] && findings.found[NO_PACKET]))
        return false;
    console_report(console, "%s; still waiting",
                   format_advice(row, clues).text);
    return true;
}

void advice_give_early(struct console *console, const struct clues *clues,
                       unsigned *given)
{
    const struct findings findings = find(clues, RESULT_OK);

    for (size_t i = 0; i < advice_while_waiting.count; i++) {
        if ((*given >> i & 1) == 0 &&
            fits(&advice_while_waiting.rows[i], &findings)) {
            *given |= 1U << i;
            console_report(
                console, "%s",
                format_advice(&advice_while_waiting.rows[i], clues).text);
        }
    }
}

void advice_give_warnings(struct console *console, const struct clues *clues)
{
    const struct findings findings = find(clues, RESULT_OK);

    for (size_t i = 0; i < advice_after_success.count; i++)
        if (fits(&advice_after_success.rows[i], &findings))
            console_warn(
                console, "warning: %s",
                format_advice(&advice_after_success.rows[i], clues).text);
}
