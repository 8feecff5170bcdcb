/*
 * Finds the clues that follow from the job's settings and the step's result,
 * and combines them with those from clues_text.c and clues_packets.c.
 */
#include "report/cause/clues.h"

void clues_begin_step(struct clues *clues)
{
    clues_text_begin_step(&clues->text);
    clues->packets = (struct packet_clues){0};
}

void clues_note(struct clues *clues, const struct event *event)
{
    clues_text_note(clues, event);
    clues_packets_note(clues, event);
}

/* Returns whether a send comes next, ignoring sleeps and line controls. */
static bool send_follows(const struct plan *plan, const struct step *step)
{
    const struct step *end = plan->steps + plan->step_count;

    for (step++; step < end && step->type->is_silent;)
        step++;
    return step < end && step_is_send(step);
}

static void find_in_job(const struct facts *facts, bool *found)
{
    const struct plan *plan = facts->plan;
    const struct step *step = facts->step;
    const struct settings *settings = &step->settings;
    const char *line = plan->line.name;

    found[SENDING] = step_is_send(step);
    found[RECEIVING] = step_is_receive(step);
    found[IN_XMODEM] = step->type->is_transfer && !facts->in_zmodem;
    found[IN_DIALOG] = !step->type->is_transfer;
    found[CAPTURED_TO_SILENCE] = found[IN_DIALOG] &&
                                 step->type->flow == FLOW_IN &&
                                 step->dialog.awaited.length == 0 &&
                                 settings->size_to_keep == SIZE_UNKNOWN;
    found[IN_BATCH] = settings->batch;
    found[IN_ZMODEM] = facts->in_zmodem;
    found[NOT_ESCAPED] = facts->in_zmodem && !settings->zmodem.escape;
    found[AWAITS_PROMPT] =
        found[SENDING] && found[IN_XMODEM] && !settings->no_prompt;
    found[UNPROMPTED_CRC] =
        settings->no_prompt && settings->check_plan != ASK_SUM;
    found[NO_SEND_FOLLOWS] = !send_follows(plan, step);
    found[HAS_PORT] = facts->has_port;
    found[HAS_CABLE] = facts->has_port && !line_is_network(line);
    found[ON_TCP] = line_is_tcp(line);
    found[ON_TELNET] = line_is_telnet(line);
    found[NOT_TELNET] = !found[ON_TELNET];
    found[ON_KEYBOARD] = settings->is_own_terminal && line == NULL;
}

void clues_find(const struct clues *clues, enum result result, bool *found)
{
    found[ALWAYS] = true;
    find_in_job(clues->facts, found);
    found[NEVER_STARTED] =
        result == RESULT_NO_PEER || result == RESULT_NOTHING_CAPTURED ||
        (result == RESULT_TEXT_MISSING && clues->packets.passed == 0);
    found[STALLED] =
        found[IN_XMODEM] &&
        (result == RESULT_RETRIES || result == RESULT_SILENCE ||
         result == RESULT_CANCELLED || result == RESULT_STREAM_DAMAGED ||
         result == RESULT_LINE_STUCK || result == RESULT_LINE_CLOSED);
    clues_text_find(clues, found);
    clues_packets_find(clues, result, found);
}
