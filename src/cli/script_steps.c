#include "cli/script_steps.h"

#include <string.h>

#include "cli/choices.h"
#include "cli/typed.h"

#define EXPECT_WAIT (60 * SECOND)

struct parser {
    struct script *script;
    struct words *words;
    const char *name; /* of the step */
    struct problem *problem;
};

static bool take_text(const struct parser *parser, const char *word,
                      bool add_cr, const char *what, struct text *text)
{
    uint8_t *room =
        script_allocate(parser->script, strlen(word) + 1, parser->problem);

    if (room == NULL ||
        !typed_parse(word, add_cr, room, text, what, parser->problem))
        return false;
    if (!add_cr && text->length == 0)
        return problem_misuse(parser->problem, "%s: the text is empty", what);
    return true;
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
                        .side = FOR_BOTH,
                        .words = parser->words->list,
                        .quoted = parser->words->quoted,
                        .problem = parser->problem};
    struct text *fails = script_allocate(
        parser->script, parser->words->count * sizeof *fails, parser->problem);
    micros *wait = &step->settings.wait;
    bool valid = fails != NULL;

    *wait = *wait != 0 ? *wait : EXPECT_WAIT;
    expectation->fails = fails;
    while (valid && scan_next(&scan)) {
        if (scan.flag->id == EXPECT_WAIT_OPTION)
            valid = choices_take_wait(&scan, wait);
        else if (scan.flag->id == EXPECT_POKE)
            valid = take_text(parser, scan.value, false, "--poke",
                              &expectation->poke);
        else
            valid = take_text(parser, scan.value, false, "--fail",
                              &fails[expectation->fail_count++]);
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
    step->control = CONTROL_BAUD;
    step->value = (uint32_t)baud;
    return true;
}

static bool parse_modem_line(const struct parser *parser, struct step *step)
{
    const char *state = parser->words->count == 2 ? parser->words->list[1] : "";

    step->control =
        strcmp(parser->name, "dtr") == 0 ? CONTROL_DTR : CONTROL_RTS;
    step->value = strcmp(state, "on") == 0;
    if (step->value != 0 || strcmp(state, "off") == 0)
        return true;
    return problem_misuse(parser->problem, "%s takes on or off", parser->name);
}

static bool parse_break(const struct parser *parser, struct step *step)
{
    step->control = CONTROL_BREAK;
    if (parser->words->count == 1)
        return true;
    return problem_misuse(parser->problem, "break takes nothing");
}

static bool check_files(const struct parser *parser, const struct step *step)
{
    const struct file_options *files = &step->files;
    const bool sending = step->kind == STEP_SEND;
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

static bool parse_transfer(const struct parser *parser, struct step *step)
{
    struct plan unused = {0};
    struct choices choices = {
        .scan = {.flags = native_flags,
                 .side = FOR_BOTH,
                 .words = parser->words->list,
                 .problem = parser->problem},
        .plan = &unused,
        .step = step,
        .wait = step->settings.wait,
        .typed = script_allocate(
            parser->script,
            parser->words->span < TEXT_MAX ? parser->words->span : TEXT_MAX,
            parser->problem)};

    if (choices.typed == NULL || !choices_read(&choices))
        return false;
    for (const struct flag *flag = native_flags; flag->name != NULL; flag++)
        if (choices.given[flag->id] && !option_suits_step(flag->id))
            return problem_misuse(
                parser->problem, "--%s goes to run, not to a step", flag->name);
    step->files.paths = choices.scan.words + 1;
    step->files.count = choices.scan.operands - 1;
    if (!choices_apply(&choices, step->kind == STEP_SEND) ||
        !check_files(parser, step))
        return false;
    if (step->settings.zmodem.used && step->settings.echo)
        return problem_misuse(parser->problem,
                              "--echo does not go with --zmodem");
    if (choices.text.length == 0)
        return true;
    const struct step transfer = *step;

    *step = (struct step){
        .kind = STEP_TYPE, .settings = transfer.settings, .text = choices.text};
    step = script_add_step(parser->script, transfer.kind, parser->problem);
    if (step != NULL)
        *step = transfer;
    return step != NULL;
}

bool steps_add(struct script *script, struct words *words,
               struct problem *problem)
{
    static const struct {
        const char *name;
        enum step_kind kind;
        bool (*parse)(const struct parser *parser, struct step *step);
    } kinds[] = {{"send", STEP_SEND, parse_transfer},
                 {"receive", STEP_RECEIVE, parse_transfer},
                 {"recv", STEP_RECEIVE, parse_transfer},
                 {"type", STEP_TYPE, parse_type},
                 {"expect", STEP_EXPECT, parse_expect},
                 {"baud", STEP_CONTROL, parse_baud},
                 {"dtr", STEP_CONTROL, parse_modem_line},
                 {"rts", STEP_CONTROL, parse_modem_line},
                 {"break", STEP_CONTROL, parse_break},
                 {"sleep", STEP_SLEEP, parse_sleep}};
    const struct parser parser = {script, words, words->list[0], problem};

    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (strcmp(parser.name, kinds[i].name) == 0) {
            struct step *step = script_add_step(script, kinds[i].kind, problem);

            return step != NULL && kinds[i].parse(&parser, step);
        }
    }
    return problem_misuse(problem,
                          "'%.40s' is no step; they are send, receive, type, "
                          "expect, baud, dtr, rts, break and sleep",
                          parser.name);
}
