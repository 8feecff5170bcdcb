/*
 * Runs the product's own steps on a simulated line. The file source reads from
 * the pattern, and the file sink compares what it is given with the pattern.
 */
#include "sim/party.h"

#include <stdio.h>
#include <string.h>

#include "cli/script/script.h"
#include "common/common.h"

enum {
    WORDS_MAX = 32,
    WRITE_MAX = 8192, /* The longest write is one subpacket of this size. */
    INPUT_KEPT = 16384,
    SENT_KEPT = 32768,
    MTIME = 01234567,
    MODE = 0100644
};

/*
 * Returns the pattern, which is generated at the first call. Its start is
 * repeated after its end, so that a read or write never has to wrap around.
 */
static uint8_t *pattern_buffer(void)
{
    static uint8_t bytes[PATTERN_SIZE + WRITE_MAX];
    static bool made;
    uint64_t random = 1;

    if (!made) {
        for (size_t i = 0; i < PATTERN_SIZE; i++)
            bytes[i] = (uint8_t)random_next(&random);
        memset(bytes + ZEROS_AT, 0, DATA_LARGE);
        bytes[NUL_AT] = 0;
        memcpy(bytes + PATTERN_SIZE, bytes, WRITE_MAX);
        made = true;
    }
    return bytes;
}

const uint8_t *pattern(void)
{
    return pattern_buffer();
}

size_t pattern_load(const char *path)
{
    FILE *file = fopen(path, "rb");

    if (file == NULL)
        die("sim: cannot open %s", path);
    const size_t size = fread(pattern_buffer(), 1, PATTERN_SIZE, file);

    if (!feof(file) || fclose(file) != 0)
        die("sim: cannot read all of %s", path);
    return size;
}

void pattern_begin_with(struct text text)
{
    memcpy(pattern_buffer(), text.bytes, least(text.length, PATTERN_SIZE));
}

void pattern_make_script(void)
{
    uint8_t *bytes = pattern_buffer();
    uint64_t random = 1;

    for (size_t at = 0, number = 1; at < PATTERN_SIZE; number++) {
        char line[64];
        const int length =
            snprintf(line, sizeof line, "echo Line %zu is %u >>log\n", number,
                     (unsigned)random_below(&random, 100000));

        memcpy(bytes + at, line, (size_t)length);
        at += (size_t)length;
    }
    memcpy(bytes + PATTERN_SIZE, bytes, WRITE_MAX);
}

/*
 * Moves `length` bytes on in the current file, and points *data at those bytes
 * in the pattern. Returns how many of them lie within the file.
 */
static size_t advance(struct party *party, size_t length, const uint8_t **data)
{
    const uint64_t size = party->files.sizes[party->opened - 1];
    const uint64_t left = size > party->offset ? size - party->offset : 0;

    *data = pattern() + (party->files.start + party->offset) % PATTERN_SIZE;
    party->offset += length;
    return left < length ? (size_t)left : length;
}

static enum source_status source_next(void *context, struct file_info *file)
{
    static const char *const names[PARTY_FILES_MAX] = {"a", "b", "c", "d"};
    struct party *party = context;

    if (party->opened == party->files.count)
        return SOURCE_EXHAUSTED;
    *file = (struct file_info){.name = party->transfer->files.name != NULL
                                           ? party->transfer->files.name
                                           : names[party->opened],
                               .size = party->files.sizes[party->opened],
                               .mtime = MTIME,
                               .mode = MODE};
    party->opened++;
    party->offset = 0;
    return SOURCE_OPENED;
}

static bool source_read(void *context, uint8_t *bytes, size_t wanted,
                        size_t *got)
{
    const uint8_t *data = NULL;

    *got = advance(context, wanted, &data);
    memcpy(bytes, data, *got);
    return true;
}

static bool source_read_some(void *context, uint8_t *bytes, size_t wanted,
                             size_t *got, bool *ended)
{
    source_read(context, bytes, wanted, got);
    *ended = *got < wanted;
    return true;
}

static bool source_seek(void *context, uint64_t position)
{
    ((struct party *)context)->offset = position;
    return true;
}

static enum sink_status sink_open(void *context, const struct file_info *file)
{
    struct party *party = context;

    (void)snprintf(party->name, sizeof party->name, "%s",
                   file->name != NULL ? file->name : "");
    if (party->opened == party->files.count) {
        party->wrong = true;
        return SINK_FAILED;
    }
    party->opened++;
    party->offset = 0;
    return SINK_OPENED;
}

static bool sink_write(void *context, const uint8_t *bytes, size_t length)
{
    struct party *party = context;
    const uint8_t *data = NULL;
    const size_t inside = advance(party, length, &data);

    party->wrong |= inside == 0 || memcmp(bytes, data, inside) != 0;
    for (size_t i = inside; i < length; i++)
        party->wrong |= bytes[i] != party->transfer->settings.pad;
    return true;
}

static bool sink_commit(void *context)
{
    struct party *party = context;

    party->wrong |= party->offset < party->files.sizes[party->opened - 1];
    party->committed++;
    party->stored =
        (struct stored){.path = party->name[0] != '\0' ? party->name : "file",
                        .size = party->offset};
    return true;
}

static bool sink_replaces_nothing(void *context)
{
    (void)context;
    return false;
}

static bool always_ctrl_c(void)
{
    return true;
}

static void ignore(void *context, const struct event *event)
{
    (void)context;
    (void)event;
}

static bool never_a_line(const char *operand, bool may_appear)
{
    (void)may_appear;
    (void)operand;
    return false;
}

static void init_script(struct party *party, const char *text,
                        const struct files *files)
{
    static struct problem problem;

    *party = (struct party){.files = *files,
                            .observer = {.notify = ignore},
                            .command = {.defaults = command_default_step(),
                                        .plan = {.script = "script"}}};
    if (!script_parse(&party->command, text_of(text), &problem))
        die("sim: %s", problem.text);
    party->transfer =
        &party->command.plan.steps[party->command.plan.step_count - 1];
}

static void init_command(struct party *party, const char *command,
                         const struct files *files)
{
    /* The parsed options point into these buffers, so they must be static. */
    static char texts[2][2 * DATA_LARGE];
    static char *word_lists[2][WORDS_MAX];
    static char operand[] = "file";
    const bool sending = command[0] == 's' || command[0] == 'p';
    char **words = word_lists[sending];
    size_t count = 0;
    struct problem problem;

    command_free(&party->command);
    *party = (struct party){.files = *files, .observer = {.notify = ignore}};
    (void)snprintf(texts[sending], sizeof *texts, "%s", command);
    for (char *word = strtok(texts[sending], " ");
         word != NULL && count < WORDS_MAX - 2; word = strtok(NULL, " "))
        words[count++] = word;
    if (sending || !(strstr(command, " -y") || strstr(command, " -g") ||
                     strstr(command, " -z")))
        words[count++] = operand;
    words[count] = NULL;
    if (!verbs_parse(&party->command, words, never_a_line, &problem))
        die("sim: %s", problem.text);
    party->transfer =
        &party->command.plan.steps[party->command.plan.step_count - 1];
}

void party_init(struct party *party, const char *command,
                const struct files *files)
{
    if (strncmp(command, "run ", strlen("run ")) == 0)
        init_script(party, command + strlen("run "), files);
    else
        init_command(party, command, files);
}

/*
 * The simulated line has no modem control lines, so this writes each change as
 * text, such as "<dtr 1>", which a script can check.
 */
static bool note_control(void *context, enum line_control control,
                         uint32_t value)
{
    static const char *const names[] = {"baud", "dtr", "rts", "break"};
    const struct link *link = ((const struct party *)context)->link;
    char text[32];
    size_t moved = 0;

    if (control == CONTROL_CHECK_RATE)
        return true;
    (void)snprintf(text, sizeof text, "<%s %u>", names[control],
                   (unsigned)value);
    return link->write(link->context, (const uint8_t *)text, strlen(text),
                       &moved, FOREVER) == LINK_OK;
}

bool party_run(void *context, const struct link *link)
{
    struct party *party = context;
    const struct plan *plan = &party->command.plan;
    const bool sending = step_is_send(party->transfer);
    /*
     * Each end has its own buffers. They are not in struct party, where they
     * would be cleared for every run.
     */
    static uint8_t inputs[2][INPUT_KEPT];
    static uint8_t sent[2][SENT_KEPT];
    static struct device_text texts[2];
    struct device_text *text =
        party->text != NULL ? party->text : &texts[sending];
    struct stream stream = {
        .link = link,
        .text = text,
        .observer = &party->observer,
        .input = inputs[sending],
        .capacity = INPUT_KEPT,
        .data_echo = {.sent = sent[sending], .capacity = SENT_KEPT}};
    const struct step_tools tools = {
        .stream = &stream,
        .source = {party, source_next, source_read, source_read_some,
                   source_seek},
        .sink = {.context = party,
                 .open = sink_open,
                 .write = sink_write,
                 .commit = sink_commit,
                 .replaces_contents = sink_replaces_nothing},
        .line = party,
        .control = note_control,
        .was_ctrl_c = always_ctrl_c};

    /* Clearing the whole text buffer for each run would slow the sweeps. */
    text->length = text->fresh = text->echo_due = 0;
    text->typed = (struct text){0};
    text->typed_last = false;
    party->opened = party->committed = 0;
    party->offset = 0;
    party->wrong = false;
    party->result = RESULT_OK;
    stream_drop_stale(&stream, STALE_FULL_CANCEL);
    party->link = link;
    for (size_t i = 0; i < plan->step_count && party->result == RESULT_OK;
         i++) {
        if (plan->steps[i].words != NULL)
            trace_step(&party->trace, link->now(link->context),
                       plan->steps[i].script_line, plan->steps[i].words);
        if (party->report != NULL)
            report_begin_step(party->report, &plan->steps[i]);
        plan->steps[i].settings.ends_job = i + 1 == plan->step_count;
        party->result = step_run(&plan->steps[i], &tools);
    }
    return party->closes;
}

bool party_has_all(const struct party *party)
{
    return !party->wrong && party->opened == party->files.count &&
           party->offset >= party->files.sizes[party->opened - 1];
}

static void observe(void *context, const struct event *event)
{
    struct party *party = context;

    trace_note(&party->trace, event);
    report_note(party->report, event);
}

void party_report_to(struct party *party, struct report *report,
                     struct console *console)
{
    static struct device_text text;
    static struct problem problem;

    report_init(report,
                (struct facts){.plan = &party->command.plan,
                               .text = &text,
                               .stored = &party->stored},
                console, &problem);
    party->text = &text;
    party->report = report;
    party->observer = (struct observer){party, observe};
}

void party_conclude(struct party *party, uint32_t baud, micros now)
{
    trace_finish(&party->trace, now, (int)status_of(party->result));
    report_conclude(party->report, party->result, baud,
                    &(struct line_faults){"", ""});
}
