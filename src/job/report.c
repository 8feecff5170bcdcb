/*
 * Passes a job's events to the modules in src/report, and decides when the user
 * is given hints, advice and the device's last lines.
 */
#include "job/report.h"

void report_init(struct report *report, struct facts facts,
                 struct console *console, struct problem *problem)
{
    *report =
        (struct report){.console = console,
                        .problem = problem,
                        .facts = facts,
                        .quoter = {.console = console, .facts = &report->facts},
                        .clues = {.facts = &report->facts}};
}

void report_use_json(struct report *report, struct json *json)
{
    report->json = json;
    console_set_listener(report->console,
                         (struct console_listener){json, json_note_message});
}

void report_awaiting_port(struct report *report)
{
    progress_awaiting_port(report->console, &report->facts);
}

void report_line_opened(struct report *report, bool has_port, bool is_console)
{
    facts_note_line(&report->facts, has_port);
    console_mute(report->console, is_console);
}

void report_begin_step(struct report *report, const struct step *step)
{
    facts_begin_step(&report->facts, step);
    clues_begin_step(&report->clues);
    report->hint_was_given = false;
    if (report->json != NULL)
        json_note_step(report->json, &report->facts);
}

void report_waiting(struct report *report, uint32_t baud)
{
    progress_waiting(report->console, &report->facts, baud);
}

/*
 * A refusal from the device, such as "not found", normally ends the wait and is
 * explained as a failure. With -w the wait goes on, so this function shows the
 * refusal at once.
 */
static void explain_refusal(struct report *report)
{
    if (!report->facts.step->settings.wait_was_given)
        return;
    quote_last_lines(&report->quoter, false);
    report->hint_was_given |= advice_give_hint(report->console, &report->clues,
                                               RESULT_COMMAND_REFUSED);
}

/*
 * Gives any advice that the device's text already justifies, while the step is
 * still waiting.
 */
static void give_early_advice(struct report *report, const struct event *event)
{
    const unsigned early_advice_given = report->early_advice_given;

    advice_give_early(report->console, &report->clues,
                      &report->early_advice_given);
    report->hint_was_given |= report->early_advice_given != early_advice_given;
    if (event->kind == EVENT_HINT_DUE && !report->hint_was_given)
        report->hint_was_given =
            advice_give_hint(report->console, &report->clues, RESULT_NO_PEER);
}

void report_note(struct report *report, const struct event *event)
{
    const struct facts *facts = &report->facts;
    const bool waiting =
        facts->counts.began_at == 0 || !facts->step->type->is_transfer;
    const bool quiet = facts->plan->report.quiet;

    facts_note(&report->facts, event);
    quote_note(&report->quoter, event);
    clues_note(&report->clues, event);
    progress_note(report->console, facts, event);
    if (report->json != NULL)
        json_note_event(report->json, facts, event);
    if (waiting && !quiet)
        give_early_advice(report, event);
    if (event->kind == EVENT_REFUSAL && !quiet)
        explain_refusal(report);
    summary_note(report->console, facts, event, report->problem);
}

void report_line_closed(struct report *report, enum result result)
{
    /*
     * If the line is the user's terminal, our protocol prompts may be showing
     * on the current row, so the report of a failure starts on a new row.
     */
    console_unmute(report->console,
                   report->facts.step->settings.is_own_terminal &&
                       result != RESULT_OK);
}

void report_conclude(struct report *report, enum result result, uint32_t baud,
                     const struct line_faults *faults)
{
    const struct facts *facts = &report->facts;
    const size_t done = facts->counts.files_done;
    struct console *console = report->console;

    if (result == RESULT_OK) {
        if (report->json != NULL)
            json_note_success(report->json, facts);
        summary_of_step(console, facts);
        advice_give_warnings(console, &report->clues);
        return;
    }
    failure_describe(&report->clues, result, baud, report->problem);
    console_print_problem(console, report->problem);
    if (result == RESULT_SKIPPED_THERE && !facts->plan->report.quiet)
        advice_give(console, &report->clues, result, faults);
    if (result == RESULT_SKIPPED_HERE || result == RESULT_SKIPPED_THERE ||
        result == RESULT_NOT_RESUMED)
        return;
    /*
     * The last input is not quoted if it is the echo of our own bytes, or the
     * rest of an interrupted block, since neither is a message from the device.
     */
    if (result != RESULT_ECHO &&
        (result != RESULT_INTERRUPTED || facts->counts.began_at == 0))
        quote_last_lines(&report->quoter, true);
    advice_give(console, &report->clues, result, faults);
    if (done > 0)
        console_say(console, "%zu file%s completed before that", done,
                    done == 1 ? " was" : "s were");
}
