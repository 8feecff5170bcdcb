/*
 * pastes CONSOLE prompt|ahead RUNS [FIRST]
 *
 * Pastes random files at a simulated console, with random --prompt and --fail
 * texts that overlap the typed text. With "ahead" there is no --prompt. CONSOLE
 * is canonical, readline or silent. Each run is made from its seed, and must
 * obey three rules:
 *
 *   - no line is typed before its prompt;
 *   - a --fail text that the device itself prints stops the paste;
 *   - any other paste succeeds, with every line delivered.
 *
 * It stops with a trace at the first run that breaks one. It does not generate
 * the cases in which, as xmodem(1) explains, an echo cannot be distinguished
 * from the device's own output.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "console/shell.h"
#include "sim/party.h"
#include "sim/simline.h"

enum {
    LINES_MAX = 12,
    WORDS_MAX = 24,
    LINE_SIZE = 512,
    THINK_MILLISECONDS_MAX = 300
};

static const char *const prompts[] = {"# ", "=== ", "ok", "> ", "$ "};
static const char *const fails[] = {"FAILED", "error", "?", "no such"};
/*
 * None of these words contains a prompt or a --fail text, so the device may
 * print them.
 */
static const char *const plain_words[] = {"mount", "/data", "||", "echo",
                                          "x",     "=",     "o",  "k",
                                          "FAIL",  "err",   "no", "\""};
/* These words resemble the prompts and --fail texts. They are only typed. */
static const char *const awkward_words[] = {
    "#",      "# #",   "==========", "=== ",    "look",      "OK",
    "ok",     ">",     "->",         "$",       "FAILED",    "failed",
    "errors", "error", "?",          "no such", "\"FAILED\""};

struct run {
    uint64_t random;
    const char *prompt, *fail;
    size_t line_count;
    char lines[LINES_MAX][LINE_SIZE];
    /*
     * The device prints the --fail text after the line with this index, or
     * never if the index is LINES_MAX.
     */
    size_t failing_line;

    size_t lines_run;
    const char *broken_rule;
};

static enum shell_kind kind;
static bool types_ahead;
static struct run run;
static struct party paster;

static size_t below(size_t limit)
{
    return (size_t)random_below(&run.random, limit);
}

static void add_word(char *line, const char *word)
{
    const size_t length = strlen(line);

    (void)snprintf(line + length, LINE_SIZE - length, "%s%s",
                   length > 0 ? " " : "", word);
}

/*
 * Makes a random line of the file. Each line contains its own number, which the
 * device never prints, so that no output can repeat a whole line. Most lines
 * are short, but some are long enough to wrap.
 */
static void make_line(char *line, size_t number)
{
    const size_t words = 1 + below(below(3) == 0 ? WORDS_MAX : 5);
    const size_t numbered = below(words);
    char tag[32];

    (void)snprintf(tag, sizeof tag, "L%zu", number);
    for (size_t i = 0; i < words; i++) {
        add_word(line, below(3) == 0
                           ? awkward_words[below(COUNT(awkward_words))]
                           : plain_words[below(COUNT(plain_words))]);
        if (i == numbered)
            add_word(line, tag);
    }
}

/*
 * Acts as the device running a line. It checks the line, pauses for a random
 * time, and prints some random output.
 */
static void run_line(struct shell *shell, struct text line)
{
    const struct link *link = shell->link;
    const size_t number = run.lines_run++;
    char output[LINE_SIZE] = "";
    uint8_t early = 0;
    size_t got = 0;

    if (number >= run.line_count || line.length != strlen(run.lines[number]) ||
        !text_ends_with(line, text_of(run.lines[number])))
        run.broken_rule = "a line arrived changed";
    for (size_t words = below(4); words > 0; words--)
        add_word(output, plain_words[below(COUNT(plain_words))]);
    if (number == run.failing_line)
        add_word(output, run.fail);
    if (output[0] != '\0' && below(2) == 0)
        add_word(output, "mount");
    const micros done_at = link->now(link->context) +
                           (micros)below(THINK_MILLISECONDS_MAX) * MILLISECOND;

    if (link->read(link->context, &early, types_ahead ? 0 : 1, &got, done_at) ==
        LINK_OK)
        run.broken_rule = "a line was typed before its prompt";
    shell_write(shell, text_of(output));
    if (output[0] != '\0')
        shell_write(shell, text_of("\r\n"));
}

static bool serve_console(void *context, const struct link *link)
{
    static struct shell shell;
    uint8_t byte = 0;
    size_t got = 0;

    (void)context;
    shell = (struct shell){
        .kind = kind, .link = link, .prompt = run.prompt, .run = run_line};
    shell_prompt(&shell);
    while (link->read(link->context, &byte, 1, &got,
                      link->now(link->context) + 60 * SECOND) == LINK_OK)
        shell_take(&shell, byte);
    return false;
}

/*
 * Adds an option and its text to the command. The text is written as \xHH
 * escapes, because party_init() splits the command at spaces.
 */
static void add_option(char *command, const char *option, const char *text)
{
    char escaped[LINE_SIZE] = "";

    for (size_t length = 0; *text != '\0'; text++)
        length += (size_t)snprintf(escaped + length, sizeof escaped - length,
                                   "\\x%02x", (unsigned)*text);
    add_word(command, option);
    add_word(command, escaped);
}

static void prepare(uint64_t seed)
{
    char file[LINES_MAX * (LINE_SIZE + 1)];
    char command[LINE_SIZE] = "paste";
    size_t size = 0;

    run = (struct run){.random = seed};
    run.prompt = prompts[below(COUNT(prompts))];
    run.fail = fails[below(COUNT(fails))];
    run.line_count = 1 + below(LINES_MAX);
    run.failing_line = below(2) == 0 ? below(run.line_count) : LINES_MAX;
    for (size_t i = 0; i < run.line_count; i++) {
        make_line(run.lines[i], i + 1);
        size += (size_t)snprintf(file + size, sizeof file - size, "%s\n",
                                 run.lines[i]);
    }
    pattern_begin_with((struct text){(const uint8_t *)file, size});
    add_option(command, "--fail", run.fail);
    if (!types_ahead)
        add_option(command, "--prompt", run.prompt);
    party_init(&paster, command, &(struct files){1, {size}, 0});
}

/* Returns the rule that the last run broke, or NULL. */
static const char *judge(void)
{
    const bool must_fail = run.failing_line < LINES_MAX;

    if (run.broken_rule != NULL)
        return run.broken_rule;
    if (must_fail && paster.result != RESULT_TEXT_UNWANTED)
        return "the --fail text did not stop the paste";
    if (must_fail && !types_ahead && run.lines_run != run.failing_line + 1)
        return "the paste did not stop at the failing line";
    if (!must_fail &&
        (paster.result != RESULT_OK || run.lines_run != run.line_count))
        return "a good paste failed";
    return NULL;
}

static void trace_event(void *context, const struct event *event)
{
    trace_note(context, event);
}

static const char *run_seed(uint64_t seed, bool traced)
{
    static const uint32_t rates[] = {1200, 9600, 115200};
    static struct sim_result result;
    struct sim_end ends[2] = {{.run = party_run, .context = &paster},
                              {.run = serve_console}};

    prepare(seed);
    const struct model model = {.baud = rates[below(COUNT(rates))],
                                .limit = 3600 * SECOND};

    paster.observer = (struct observer){&paster.trace, trace_event};
    if (traced)
        trace_start(&paster.trace, fdopen(dup(STDOUT_FILENO), "w"), SIM_EPOCH);
    sim_run(&model, ends, &result);
    trace_finish(&paster.trace, SIM_EPOCH + ends[0].finished,
                 (int)status_of(paster.result));
    return result.runaway ? "the run never ended" : judge();
}

int main(int argc, char **argv)
{
    if (argc < 4)
        die("usage: pastes canonical|readline|silent prompt|ahead RUNS "
            "[FIRST]");
    const uint64_t runs = strtoull(argv[3], NULL, 10);
    const uint64_t first = argc > 4 ? strtoull(argv[4], NULL, 10) : 1;

    kind = strcmp(argv[1], "canonical") == 0  ? SHELL_CANONICAL
           : strcmp(argv[1], "readline") == 0 ? SHELL_READLINE
                                              : SHELL_NO_ECHO;
    types_ahead = strcmp(argv[2], "ahead") == 0;
    for (uint64_t seed = first; seed < first + runs; seed++) {
        if (run_seed(seed, false) == NULL)
            continue;
        const char *broken = run_seed(seed, true);

        printf("with the prompt '%s' and --fail '%s', %s; replay with: pastes "
               "%s %s 1 %" PRIu64 "\n",
               run.prompt, run.fail, broken, argv[1], argv[2], seed);
        return EXIT_FAILURE;
    }
    printf("%" PRIu64 " runs kept the rules\n", runs);
    return EXIT_SUCCESS;
}
