#include "cli/script/steps.h"

#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "cli/scan.h"

#define EXPECT_WAIT (60 * SECOND)

enum expect_option {
    EXPECT_WAIT_OPTION,
    EXPECT_POKE,
    EXPECT_FAIL
};

static const struct flag expect_flags[] = {
    {EXPECT_WAIT_OPTION, 'w', FOR_ALL, "wait", "SECS", NULL},
    {EXPECT_POKE, 0, FOR_ALL, "poke", "TEXT", NULL},
    {EXPECT_FAIL, 0, FOR_ALL, "fail", "TEXT", NULL},
    {0},
};

struct parser {
    struct script *script;
    struct words *words;
    const char *name; /* of the step */
    struct problem *problem;
};

static struct step *add_step(struct script *script, enum step_kind kind,
                             struct problem *problem)
{
    if (script->step_count == script->step_room) {
        const size_t room = 2 * script->step_room + 16;
        struct step *steps = realloc(script->steps, room * sizeof *steps);

        if (steps == NULL) {
            problem_set(problem, "out of memory");
            return NULL;
        }
        script->steps = steps;
        script->step_room = room;
    }
    script->steps[script->step_count] =
        (struct step){.kind = kind, .settings = script->defaults};
    return &script->steps[script->step_count++];
}

static bool take_text(const struct parser *parser, const char *word,
                      bool add_cr, const char *what, struct text *text)
{
    return escapes_parse(word, add_cr, &parser->script->arena, text, what,
                         parser->problem);
}

static bool has_one_operand(const struct parser *parser, const char *what)
{
    if (parser->words->count == 2)
        return true;
    return problem_misuse(parser->problem, "%s takes %s", parser->name, what);
}

static bool parse_type(const struct parser *parser, struct step *step)
{
    return has_one_operand(
               parser, "one TEXT; put it in quotes, or give '' for CR alone") &&
           take_text(parser, parser->words->list[1], true, "type", &step->text);
}

static bool parse_expect(const struct parser *parser, struct step *step)
{
    struct expectation *expectation = &step->expectation;
    struct scan scan = {.flags = expect_flags,
                        .suits = FOR_ALL,
                        .words = parser->words->list,
                        .quoted = parser->words->quoted,
                        .problem = parser->problem};
    micros *wait = &step->settings.wait;
    bool valid = true;

    *wait = *wait != 0 ? *wait : EXPECT_WAIT;
    while (valid && scan_next(&scan)) {
        if (scan.flag->id == EXPECT_WAIT_OPTION)
            valid = options_take_wait(&scan, wait);
        else if (scan.flag->id == EXPECT_POKE)
            valid = take_text(parser, scan.value, false, "--poke",
                              &expectation->poke);
        else
            valid = options_add_text(&scan, &parser->script->arena,
                                     &expectation->fails, "--fail");
    }
    if (!valid || scan.failed)
        return false;
    if (scan.operands != 2)
        return problem_misuse(parser->problem,
                              "expect takes one TEXT; put it in quotes");
    return take_text(parser, scan.words[1], false, "expect",
                     &expectation->wanted);
}

/* For the scan_ functions, which name the option in their messages. */
static struct scan scan_operand(const struct parser *parser)
{
    return (struct scan){.subject = parser->name,
                         .value = parser->words->list[1],
                         .problem = parser->problem};
}

static bool parse_sleep(const struct parser *parser, struct step *step)
{
    const struct scan scan = scan_operand(parser);

    return has_one_operand(parser, "a number of seconds") &&
           scan_time(&scan, SECOND, 0, DAY, &step->span);
}

static bool parse_baud(const struct parser *parser, struct step *step)
{
    const struct scan scan = scan_operand(parser);
    uint64_t baud = 0;

    if (!has_one_operand(parser, "a rate, such as 115200") ||
        !scan_number(&scan, 1, BAUD_MAX, &baud))
        return false;
    step->value = (uint32_t)baud;
    return true;
}

static bool parse_modem_line(const struct parser *parser, struct step *step)
{
    const char *state = parser->words->count == 2 ? parser->words->list[1] : "";

    step->value = strcmp(state, "on") == 0;
    if (step->value != 0 || strcmp(state, "off") == 0)
        return true;
    return problem_misuse(parser->problem, "%s takes on or off", parser->name);
}

static bool parse_break(const struct parser *parser, struct step *step)
{
    (void)step;
    if (parser->words->count == 1)
        return true;
    return problem_misuse(parser->problem, "break takes nothing");
}

static bool check_files(const struct parser *parser, const struct step *step)
{
    const struct file_options *files = &step->files;
    const bool sending = step_type(step->kind)->flow == FLOW_OUT;
    const bool batch = step->settings.batch;
    const bool taken =
        sending ? parser->script->stdin_taken : parser->script->stdout_taken;

    if (batch && !sending && files->count > 0)
        return problem_misuse(
            parser->problem,
            "receiving a batch takes no FILE, as the sender names "
            "the files; -C sets their folder");
    if (files->count == 0 && (sending || !batch))
        return problem_misuse(parser->problem, "name the FILE to %s",
                              parser->name);
    if (files->count > 1 && (!batch || files->name != NULL))
        return problem_misuse(parser->problem,
                              "%s: one FILE too many; the LINE goes to run, "
                              "and several files need -y and no --name",
                              files->paths[1]);
    for (size_t i = 0; i < files->count; i++)
        if (taken && strcmp(files->paths[i], "-") == 0)
            return problem_misuse(
                parser->problem,
                "FILE '-' is not free: standard %s is the script or the line",
                sending ? "input" : "output");
    return true;
}

static bool parse_file_step(const struct parser *parser, struct step *step)
{
    struct plan unused = {0};
    struct options options = {
        .scan = {.words = parser->words->list, .problem = parser->problem},
        .arena = &parser->script->arena,
        .plan = &unused,
        .step = step,
        .wait = step->settings.wait};

    if (!options_read(&options))
        return false;
    const struct flag *misfit = options_find(&options, WHOLE_JOB, WHOLE_JOB);

    if (misfit != NULL)
        return problem_misuse(parser->problem,
                              "--%s goes to run, not to a step", misfit->name);
    if (!options_apply(&options, step->kind) || !check_files(parser, step))
        return false;
    if (step->settings.zmodem.used && step->settings.echo)
        return problem_misuse(parser->problem,
                              "--echo does not go with --zmodem");
    if (options.text.length == 0)
        return true;
    const struct step transfer = *step;

    *step = (struct step){
        .kind = STEP_TYPE, .settings = transfer.settings, .text = options.text};
    step = add_step(parser->script, transfer.kind, parser->problem);
    if (step != NULL)
        *step = transfer;
    return step != NULL;
}

bool steps_add(struct script *script, struct words *words,
               struct problem *problem)
{
    static bool (*const parse[STEP_KINDS])(const struct parser *,
                                           struct step *) = {
        [STEP_TYPE] = parse_type,      [STEP_EXPECT] = parse_expect,
        [STEP_BAUD] = parse_baud,      [STEP_DTR] = parse_modem_line,
        [STEP_RTS] = parse_modem_line, [STEP_BREAK] = parse_break,
        [STEP_SLEEP] = parse_sleep};
    const struct parser parser = {script, words, words->list[0], problem};
    const enum step_kind kind = step_named(parser.name);

    if (kind == STEP_KINDS) {
        problem_misuse(problem, "'%.40s' is no step; they are", parser.name);
        for (enum step_kind known = 0; known < STEP_KINDS; known++)
            problem_append(problem, "%s %s",
                           known == 0               ? ""
                           : known + 1 < STEP_KINDS ? ","
                                                    : " and",
                           step_type(known)->verb);
        return false;
    }
    struct step *step = add_step(script, kind, problem);

    if (step == NULL)
        return false;
    return step_type(kind)->flow != FLOW_NONE ? parse_file_step(&parser, step)
                                              : parse[kind](&parser, step);
}
