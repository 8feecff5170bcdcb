/*
 * Holds the defaults for a step, and adds finished steps to the plan. xmodem's
 * own command line, lrzsz's and scripts all add their steps here.
 */
#include "cli/command.h"

#include <stdlib.h>

#include "core/ascii.h"
#include "core/zmodem/zmodem.h"

#define WAIT (60 * SECOND)
/*
 * A receiver's default wait covers four Cs sent 3 s apart, and then ten NAKs
 * sent 10 s apart.
 */
#define RECEIVE_WAIT (112 * SECOND)
#define TIMEOUT (10 * SECOND)

enum {
    RETRIES = 10
};

struct step command_default_step(void)
{
    return (struct step){.settings = {.pad = CPM_EOF,
                                      .size_to_keep = SIZE_UNKNOWN,
                                      .timeout = TIMEOUT,
                                      .retries = RETRIES}};
}

/* Sets the file options that depend on whether ZMODEM is used. */
static void adapt_files_to_protocol(struct file_options *files,
                                    const struct zmodem_settings *zmodem)
{
    files->may_rewind = files->buffers_writes = zmodem->used;
    if (zmodem->used && !zmodem->unannounced) {
        files->size_optional = true;
        files->size_max = ZMODEM_SIZE_MAX;
    }
}

static bool has_eighth_bit(struct texts texts)
{
    for (size_t t = 0; t < texts.count; t++)
        for (size_t i = 0; i < texts.list[t].length; i++)
            if (texts.list[t].bytes[i] >= PARITY_BIT)
                return true;
    return false;
}

/* Refuses a step that uses --parity if one of its texts needs eight bits. */
static bool check_parity(const struct step *step, struct problem *problem)
{
    struct text single_texts[] = {step->dialog.typed, step->dialog.awaited};

    if (step->settings.parity != PARITY_NONE &&
        (has_eighth_bit((struct texts){
             single_texts, sizeof single_texts / sizeof *single_texts}) ||
         has_eighth_bit(step->dialog.prompts) ||
         has_eighth_bit(step->dialog.fails)))
        return problem_misuse(problem, "a text has a byte with eight bits, and "
                                       "--parity leaves room for seven");
    return true;
}

bool command_add_step(struct command *command, struct step step,
                      struct problem *problem)
{
    struct plan *plan = &command->plan;

    if (!check_parity(&step, problem))
        return false;
    /*
     * --xonxoff needs the line's rate, and a socket has none unless -b gives
     * it. Other kinds of line are checked once they are open.
     */
    if (step.dialog.xonxoff && plan->line.tty.baud == BAUD_KEEP &&
        (line_is_tcp(plan->line.name) || line_is_unix(plan->line.name)))
        return problem_misuse(
            problem,
            "--xonxoff needs the rate behind a socket; give it with -b");
    if (plan->step_count == command->step_capacity) {
        const size_t capacity = 2 * command->step_capacity + 2;
        struct step *steps = realloc(plan->steps, capacity * sizeof *steps);

        if (steps == NULL)
            return problem_set(problem, "out of memory");
        plan->steps = steps;
        command->step_capacity = capacity;
    }
    step.settings.wait_was_given = step.settings.wait != 0;
    if (!step.settings.wait_was_given)
        step.settings.wait = step_is_receive(&step) ? RECEIVE_WAIT : WAIT;
    adapt_files_to_protocol(&step.files, &step.settings.zmodem);
    plan->uses_xonxoff |= step.dialog.xonxoff;
    plan->steps[plan->step_count++] = step;
    return true;
}

void command_free(struct command *command)
{
    arena_free(&command->arena);
    free(command->plan.steps);
    *command = (struct command){0};
}
