#include "cli/options.h"

#include <string.h>

#include "cli/scan.h"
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

bool options_take_wait(const struct scan *scan, micros *wait)
{
    const bool valid = scan_time(scan, SECOND, 0, 365 * DAY, wait);

    *wait = *wait == 0 ? FOREVER : *wait;
    return valid;
}

static bool take_eol(enum eol *eol, const struct scan *scan)
{
    static const char *const names[] = {[EOL_KEEP] = "keep",
                                        [EOL_CR] = "cr",
                                        [EOL_LF] = "lf",
                                        [EOL_CRLF] = "crlf"};

    for (*eol = EOL_KEEP; *eol <= EOL_CRLF; ++*eol)
        if (strcmp(scan->value, names[*eol]) == 0)
            return true;
    return problem_misuse(
        scan->problem, "--eol: '%s' is not cr, lf, crlf or keep", scan->value);
}

bool options_add_text(const struct scan *scan, struct arena *arena,
                      struct texts *texts, const char *what)
{
    size_t most = 1;

    if (texts->list == NULL) {
        for (size_t i = scan->next; scan->words[i] != NULL; i++)
            most++;
        texts->list =
            arena_allocate(arena, most * sizeof *texts->list, scan->problem);
    }
    return texts->list != NULL &&
           escapes_parse(scan->value, false, arena,
                         &texts->list[texts->count++], what, scan->problem);
}

static bool take_value(struct options *options)
{
    const struct scan *scan = &options->scan;
    struct settings *settings = &options->step->settings;
    struct console_options *console = &options->step->console;
    uint64_t number = 0;
    bool valid = true;

    switch (scan->flag->id) {
    case OPTION_BLOCK:
        return take_block(settings, scan);
    case OPTION_BAUD:
        return take_baud(&options->plan->line.tty, scan);
    case OPTION_COMMAND:
        return escapes_parse(scan->value, true, options->arena, &options->text,
                             "--command", scan->problem);
    case OPTION_EOL:
        return take_eol(&console->eol, scan);
    case OPTION_PROMPT:
        return options_add_text(scan, options->arena, &console->prompts,
                                "--prompt");
    case OPTION_FAIL:
        return options_add_text(scan, options->arena, &console->fails,
                                "--fail");
    case OPTION_UNTIL:
        return escapes_parse(scan->value, false, options->arena,
                             &console->until, "--until", scan->problem);
    case OPTION_SIZE:
        return scan_size(scan, &settings->keep);
    case OPTION_BYTE_DELAY:
        return scan_time(scan, MILLISECOND, 0, SECOND, &settings->byte_delay);
    case OPTION_BLOCK_DELAY:
        return scan_time(scan, MILLISECOND, 0, 60 * SECOND,
                         &settings->block_delay);
    case OPTION_WAIT:
        return options_take_wait(scan, &options->wait);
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
        options->step->files.directory = scan->value;
        break;
    case OPTION_NAME:
        options->step->files.name = scan->value;
        break;
    case OPTION_TRACE:
        options->plan->trace = scan->value;
        break;
    default:
        break;
    }
    return valid;
}

bool options_read(struct options *options)
{
    options->scan.flags = option_table;
    options->scan.suits = FOR_ALL;
    while (scan_next(&options->scan)) {
        const int id = options->scan.flag->id;

        options->given[id] = true;
        if (id == OPTION_HELP || id == OPTION_VERSION)
            return true;
        if (!take_value(options))
            return false;
    }
    return !options->scan.failed;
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

const struct flag *options_find(const struct options *options, unsigned mask,
                                unsigned bits)
{
    for (const struct flag *flag = option_table; flag->name != NULL; flag++)
        if (flag->suits != 0 && options->given[flag->id] &&
            (flag->suits & mask) == bits)
            return flag;
    return NULL;
}

static bool check_verb(const struct options *options)
{
    const struct flag *misfit =
        options_find(options, 1U << options->step->kind, 0);
    struct problem *problem = options->scan.problem;
    const char *joint = "";

    if (misfit == NULL)
        return true;
    problem_misuse(problem, "--%s is for ", misfit->name);
    for (enum step_kind kind = 0; kind < STEP_KINDS; kind++) {
        if ((misfit->suits >> kind & 1) != 0 &&
            step_type(kind)->flow != FLOW_NONE) {
            problem_append(problem, "%s%s", joint, step_type(kind)->verb);
            joint = " and ";
        }
    }
    problem_append(problem, " only");
    if (options->given[OPTION_ZMODEM] &&
        (misfit->id == OPTION_FORCE || misfit->id == OPTION_RESUME))
        problem_append(problem, "; to ask that of rz, use -c 'rz -%c'",
                       misfit->id == OPTION_FORCE ? 'y' : 'r');
    return false;
}

static bool check_protocol(const struct options *options)
{
    const bool *given = options->given;
    const bool batch = options->step->settings.batch;
    const unsigned other = given[OPTION_ZMODEM] ? NOT_ZMODEM
                           : batch              ? NOT_YMODEM
                                                : NOT_XMODEM;
    const struct flag *misfit = options_find(options, other, other);
    struct problem *problem = options->scan.problem;

    if (misfit == NULL)
        return true;
    if ((misfit->suits & NOT_XMODEM) != 0)
        return problem_misuse(problem, "--%s needs %s", misfit->name,
                              (misfit->suits & NOT_YMODEM) != 0
                                  ? "-z"
                                  : "-y or -z: XMODEM has no names");
    return problem_misuse(problem, "--%s does not go with --%s", misfit->name,
                          given[OPTION_ZMODEM]   ? "zmodem"
                          : given[OPTION_YMODEM] ? "ymodem"
                                                 : "streaming");
}

/* An option that would silently do nothing is an error. */
static bool check_combination(const struct options *options)
{
    static const enum option clashes[][2] = {
        {OPTION_CHECKSUM, OPTION_CRC},
        {OPTION_CHECKSUM, OPTION_STREAMING},
        {OPTION_SIZE, OPTION_STRIP},
        {OPTION_RESUME, OPTION_TEXT}};
    const char *name = options->step->files.name;
    struct problem *problem = options->scan.problem;

    if (!check_verb(options))
        return false;
    for (size_t i = 0; i < sizeof clashes / sizeof *clashes; i++)
        if (options->given[clashes[i][0]] && options->given[clashes[i][1]])
            return problem_misuse(problem, "--%s does not go with --%s",
                                  option_name(clashes[i][0]),
                                  option_name(clashes[i][1]));
    if (!check_protocol(options))
        return false;
    if (name != NULL && (name[0] == '\0' || strlen(name) > HEADER_NAME_MAX))
        return problem_misuse(problem, "--name: give 1 to %d bytes",
                              HEADER_NAME_MAX);
    return true;
}

bool options_apply(struct options *options, enum step_kind kind)
{
    struct step *step = options->step;
    const bool *given = options->given;
    const bool sending = step_type(kind)->flow == FLOW_OUT;

    command_set_kind(step, kind);
    if (options->wait != 0)
        step->settings.wait = options->wait;
    step->settings.wait_is_chosen = options->wait != 0;
    set_protocol(&step->settings, given, sending);
    step->files.paths = options->scan.words + 1;
    step->files.count = options->scan.operands - 1;
    if (kind == STEP_PASTE && !given[OPTION_EOL])
        step->console.eol = EOL_CR;
    step->console.wait_echo = given[OPTION_WAIT_ECHO];
    step->console.xonxoff = given[OPTION_XONXOFF];
    step->files.refuses_utf16 =
        kind == STEP_PASTE && step->console.eol != EOL_KEEP;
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
    return check_combination(options);
}
