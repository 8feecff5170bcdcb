#include "cli/choices.h"

#include <string.h>

#include "cli/typed.h"
#include "core/header.h"

#define TIMEOUT_RELAXED (30 * SECOND)

static bool take_block(struct settings *settings, const struct scan *scan)
{
    const bool large = strcmp(scan->value, "1024") == 0;

    settings->blocks = large ? BLOCKS_1K_ONLY : BLOCKS_128;
    if (large || strcmp(scan->value, "128") == 0)
        return true;
    return problem_misuse(scan->problem, "--block: '%s' is not 128 or 1024",
                          scan->value);
}

static bool take_baud(struct tty_options *tty, const struct scan *scan)
{
    uint64_t baud = BAUD_KEEP;

    if (strcmp(scan->value, "keep") != 0 &&
        !scan_number(scan, 1, BAUD_MAX, &baud))
        return problem_misuse(
            scan->problem,
            "--baud: '%s' is not a rate, such as 115200, or 'keep'",
            scan->value);
    tty->baud = (uint32_t)baud;
    return true;
}

bool choices_take_wait(const struct scan *scan, micros *wait)
{
    const bool valid = scan_time(scan, SECOND, 0, 365 * DAY, wait);

    *wait = *wait == 0 ? FOREVER : *wait;
    return valid;
}

static bool take_value(struct choices *choices)
{
    const struct scan *scan = &choices->scan;
    struct settings *settings = &choices->step->settings;
    uint64_t number = 0;
    bool valid = true;

    switch (scan->flag->id) {
    case OPTION_BLOCK:
        return take_block(settings, scan);
    case OPTION_BAUD:
        return take_baud(&choices->plan->line.tty, scan);
    case OPTION_COMMAND:
        return typed_parse(scan->value, true, choices->typed, &choices->text,
                           "--command", scan->problem);
    case OPTION_SIZE:
        return scan_size(scan, &settings->keep);
    case OPTION_BYTE_DELAY:
        return scan_time(scan, MILLISECOND, 0, SECOND, &settings->byte_delay);
    case OPTION_BLOCK_DELAY:
        return scan_time(scan, MILLISECOND, 0, 60 * SECOND,
                         &settings->block_delay);
    case OPTION_WAIT:
        return choices_take_wait(scan, &choices->wait);
    case OPTION_TIMEOUT:
        return scan_time(scan, SECOND, 10 * MILLISECOND, DAY,
                         &settings->timeout);
    case OPTION_PAD:
        valid = scan_number(scan, 0, UINT8_MAX, &number);
        settings->pad = (uint8_t)number;
        break;
    case OPTION_RETRIES:
        valid = scan_number(scan, 1, RETRIES_MAX, &number);
        settings->retries = (unsigned)number;
        break;
    case OPTION_DIRECTORY:
        choices->step->files.directory = scan->value;
        break;
    case OPTION_NAME:
        choices->step->files.name = scan->value;
        break;
    case OPTION_TRACE:
        choices->plan->trace = scan->value;
        break;
    default:
        break;
    }
    return valid;
}

bool choices_read(struct choices *choices)
{
    while (scan_next(&choices->scan)) {
        const int id = choices->scan.flag->id;

        choices->given[id] = true;
        if (id == OPTION_HELP || id == OPTION_VERSION)
            return true;
        if (!take_value(choices))
            return false;
    }
    return !choices->scan.failed;
}

static void set_protocol(struct settings *settings, const bool *given,
                         bool sending)
{
    settings->batch =
        given[OPTION_YMODEM] || given[OPTION_STREAMING] || given[OPTION_ZMODEM];
    settings->zmodem = (struct zmodem_settings){.used = given[OPTION_ZMODEM],
                                                .escape = given[OPTION_ESCAPE],
                                                .resume = given[OPTION_RESUME],
                                                .conversion = ZMODEM_BINARY};
    settings->etb = given[OPTION_ETB];
    settings->echo |= given[OPTION_ECHO];
    settings->relaxed = given[OPTION_RELAXED];
    settings->no_prompt = given[OPTION_NO_PROMPT];
    settings->no_resend = given[OPTION_NO_RESEND];
    settings->lenient_end = given[OPTION_LENIENT_END];
    if (!given[OPTION_BLOCK] && settings->batch)
        settings->blocks = BLOCKS_1K;
    else if (!given[OPTION_BLOCK] && given[OPTION_1K])
        settings->blocks = BLOCKS_1K_SHORT_TAIL;
    if (given[OPTION_STREAMING] && !sending)
        settings->ask = ASK_STREAM;
    else if (given[OPTION_CRC])
        settings->ask = ASK_CRC;
    else if (given[OPTION_CHECKSUM])
        settings->ask = ASK_SUM;
    if (!given[OPTION_TIMEOUT] && settings->relaxed)
        settings->timeout = later(settings->timeout, TIMEOUT_RELAXED);
}

static bool check_zmodem(const bool *given, struct problem *problem)
{
    static const enum option not_in_zmodem[] = {
        OPTION_1K,       OPTION_BLOCK, OPTION_YMODEM, OPTION_STREAMING,
        OPTION_CHECKSUM, OPTION_CRC,   OPTION_ETB,    OPTION_PAD,
        OPTION_SIZE,     OPTION_STRIP, OPTION_ECHO,   OPTION_NO_PROMPT,
        OPTION_NO_RESEND};

    for (size_t i = 0; i < sizeof not_in_zmodem / sizeof *not_in_zmodem; i++)
        if (given[OPTION_ZMODEM] && given[not_in_zmodem[i]])
            return problem_misuse(problem, "--%s does not go with --zmodem",
                                  native_flags[not_in_zmodem[i]].name);
    if (!given[OPTION_ZMODEM] && (given[OPTION_ESCAPE] || given[OPTION_RESUME]))
        return problem_misuse(problem, "--%s needs -z",
                              given[OPTION_ESCAPE] ? "escape" : "resume");
    return true;
}

/* An option that would silently do nothing is an error. */
static bool check_combination(const struct choices *choices, bool sending)
{
    static const enum option clashes[][2] = {
        {OPTION_CHECKSUM, OPTION_CRC},   {OPTION_CHECKSUM, OPTION_STREAMING},
        {OPTION_SIZE, OPTION_STRIP},     {OPTION_SIZE, OPTION_YMODEM},
        {OPTION_SIZE, OPTION_STREAMING}, {OPTION_ETB, OPTION_YMODEM},
        {OPTION_ETB, OPTION_STREAMING},  {OPTION_RESUME, OPTION_TEXT}};
    const char *name = choices->step->files.name;
    const bool *given = choices->given;
    struct problem *problem = choices->scan.problem;

    for (const struct flag *flag = native_flags; flag->name != NULL; flag++)
        if (given[flag->id] && flag->side == (sending ? FOR_RECEIVE : FOR_SEND))
            return problem_misuse(problem, "--%s is for %s only", flag->name,
                                  sending ? "receive" : "send");
    for (size_t i = 0; i < sizeof clashes / sizeof *clashes; i++)
        if (given[clashes[i][0]] && given[clashes[i][1]])
            return problem_misuse(problem, "--%s does not go with --%s",
                                  native_flags[clashes[i][0]].name,
                                  native_flags[clashes[i][1]].name);
    if (!check_zmodem(given, problem))
        return false;
    if (!choices->step->settings.batch &&
        (given[OPTION_NAME] || given[OPTION_DIRECTORY]))
        return problem_misuse(problem,
                              "--%s needs -y or -z: XMODEM has no names",
                              sending ? "name" : "directory");
    if (name != NULL && (name[0] == '\0' || strlen(name) > HEADER_NAME_MAX))
        return problem_misuse(problem, "--name: give 1 to %d bytes",
                              HEADER_NAME_MAX);
    return true;
}

bool choices_apply(struct choices *choices, bool sending)
{
    struct step *step = choices->step;
    const bool *given = choices->given;

    command_set_direction(step, sending);
    if (choices->wait != 0)
        step->settings.wait = choices->wait;
    set_protocol(&step->settings, given, sending);
    step->files.text = given[OPTION_TEXT];
    step->files.strip = given[OPTION_STRIP];
    step->files.collision = step->settings.batch && !given[OPTION_FORCE]
                                ? COLLISION_REFUSE
                                : COLLISION_REPLACE;
    step->files.name_hint = "; give another with --name";
    step->files.tty_hint = sending ? "is FILE missing, or are the operands "
                                     "swapped? The order is FILE LINE"
                                   : "is FILE or -y missing, or are the "
                                     "operands swapped? The order is FILE LINE";
    step->files.force_hint = "; -f would replace it";
    command_fit_files(step);
    return check_combination(choices, sending);
}
