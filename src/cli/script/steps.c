/*
 * Makes a step from the words of one line of a script. The first word selects a
 * row of step_types, in job/step.c, and that row determines how the other words
 * are parsed.
 */
#include "cli/script/script.h"

#include <stdio.h>
#include <string.h>

#include "cli/options.h"

#define VALUE(name, reader, member) READS(struct step, name, reader, member)
#define OPERAND(reader, member) reader, FIELD_FOR(reader, struct step, member)

static const struct option expect_options[] = {
    {'w', "wait", FOR_ALL, VALUE("SECS", read_wait, settings.wait)},
    {0, "poke", FOR_ALL, VALUE("TEXT", read_text, dialog.typed)},
    {0, "fail", FOR_ALL, VALUE("TEXT", read_texts, dialog.fails)},
    {0, "parity", FOR_ALL, VALUE("even|odd", read_parity, settings.parity)},
    {0},
};

static const struct option type_options[] = {
    {0, "parity", FOR_ALL, VALUE("even|odd", read_parity, settings.parity)},
    {0},
};

typedef uint32_t read_on_off_field;
static bool read_on_off(const struct scan *scan, void *field)
{
    const bool on = strcmp(scan->value, "on") == 0;

    if (!on && strcmp(scan->value, "off") != 0)
        return problem_misuse(scan->problem, "%s takes on or off",
                              scan->subject);
    *(uint32_t *)field = on ? 1 : 0;
    return true;
}

/* This table describes how to parse each kind of operand but OPERAND_FILES. */
static const struct operand_row {
    /* If the number of operands is wrong, the message asks for this. */
    const char *description;
    value_reader *read;
    size_t field;
    const struct option *options;
} operands[] = {
    [OPERAND_NONE] = {.description = "nothing"},
    [OPERAND_TYPED] = {"one TEXT; put it in quotes, or give '' for CR alone",
                       OPERAND(read_typed_line, dialog.typed), type_options},
    [OPERAND_AWAITED] = {"one TEXT; put it in quotes",
                         OPERAND(read_text, dialog.awaited), expect_options},
    [OPERAND_SECONDS] = {"a number of seconds", OPERAND(read_seconds, span),
                         NULL},
    [OPERAND_RATE] = {"a rate, such as 115200", OPERAND(read_rate, value),
                      NULL},
    [OPERAND_ON_OFF] = {"on or off", OPERAND(read_on_off, value), NULL},
};

static bool take_operand(struct step *step, struct scan *scan,
                         const struct words *words)
{
    const struct operand_row *row = &operands[step->type->operand];
    /* A single word after "type" is the text, even if it starts with a dash. */
    const bool has_options =
        row->options != NULL &&
        (step->type->operand != OPERAND_TYPED || words->count > 2);

    scan->table = row->options;
    scan->target = step;
    scan->verbs = FOR_ALL;
    scan->quoted = words->quoted;
    if (has_options && !scan_all(scan))
        return false;
    const size_t count = has_options ? scan->operands : words->count;

    if (count != (row->read != NULL ? 2 : 1))
        return problem_misuse(scan->problem, "%s takes %s", step->type->verb,
                              row->description);
    (void)snprintf(scan->subject, sizeof scan->subject, "%s", step->type->verb);
    scan->value = words->list[1];
    return row->read == NULL || row->read(scan, (char *)step + row->field);
}

/*
 * Adds a send, receive, paste or capture step. These steps take the options of
 * the command line, except those that apply to the whole job.
 */
static bool add_file_step(struct command *command, const struct step *step,
                          struct scan *scan)
{
    const struct plan *plan = &command->plan;
    const bool reads = step->type->flow == FLOW_OUT;
    const bool standard_is_taken =
        plan->line.name == NULL || (reads && file_is_standard(plan->script));
    struct options options = {.step = *step};
    const struct file_options *files = &options.step.files;

    if (!options_read(&options, scan))
        return false;
    const struct option *misplaced =
        scan_find_given(scan, WHOLE_JOB, WHOLE_JOB);

    if (misplaced != NULL)
        return problem_misuse(scan->problem, "--%s goes to run, not to a step",
                              misplaced->name);
    if (!options_apply(&options, scan))
        return false;
    for (size_t i = 0; i < files->count; i++)
        if (standard_is_taken && file_is_standard(files->paths[i]))
            return problem_misuse(
                scan->problem,
                "FILE '-' is not free: standard %s is the script or the line",
                reads ? "input" : "output");
    return options_add_step(&options, command, scan->problem);
}

static bool refuse_verb(const char *verb, struct problem *problem)
{
    problem_misuse(problem, "'%.40s' is no step; they are %s", verb,
                   step_types[0].verb);
    for (const struct step_type *row = step_types + 1; row->verb != NULL; row++)
        problem_append(problem, "%s %s", row[1].verb != NULL ? "," : " and",
                       row->verb);
    return false;
}

bool steps_add(struct command *command, struct step step,
               const struct words *words, struct problem *problem)
{
    struct scan scan = {
        .words = words->list, .arena = &command->arena, .problem = problem};

    step.type = step_type_for_verb(words->list[0]);
    if (step.type == NULL)
        return refuse_verb(words->list[0], problem);
    if (step.type->operand == OPERAND_FILES)
        return add_file_step(command, &step, &scan);
    return take_operand(&step, &scan, words) &&
           command_add_step(command, step, problem);
}
