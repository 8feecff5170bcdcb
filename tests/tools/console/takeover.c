/*
 * takeover PROTOCOL CONSOLE text|binary [POINT]
 *
 * Sends a file again and again. In run N the receiver dies after reading N
 * bytes, and a console takes its place. The program prints one row of
 * tests/takeovers.txt, or stops with a trace at the first run that breaks a
 * rule. POINT replays one run, and EVERY=N in the environment makes only every
 * Nth run.
 *
 * With no operands, it lists every protocol, console and kind of file.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "console/shell.h"
#include "sim/party.h"
#include "sim/simline.h"

#define RESTART_TIME (2 * SECOND)
/* No sender waits this long between two writes. */
#define IDLE_LIMIT (200 * SECOND)
/* The sender must warn within this time of the burst that was echoed. */
#define WARNING_LIMIT (3 * SECOND)
/*
 * A sender that has warned must stop within this time of that burst. This
 * allows for one reply timeout, and for hearing the console's last output.
 */
#define STOP_LIMIT (18 * SECOND)

enum {
    CANCEL_LENGTH = 16,
    /*
     * If no more than this much of a block reaches the console, the echo may be
     * too short to be recognised, and the sender repeats the block.
     */
    UNRECOGNISED = 40,
    /* The simulated driver queues this much, and cannot discard it. */
    QUEUED = 4096
};

struct protocol {
    const char *name, *send, *receive;
    uint64_t size;
    /* An echoing console must get no more than this of a text file. */
    uint64_t bytes_max;
};

/*
 * The limit for ZMODEM allows for its window, which holds three subpackets on
 * this line.
 */
static const struct protocol protocols[] = {
    {"xmodem", "send", "receive", 1000, DATA_SMALL + UNRECOGNISED},
    {"xmodem-1k", "send -k", "receive", 7168, BLOCK_MAX + UNRECOGNISED},
    {"ymodem", "send -y", "receive -y", 3072, BLOCK_MAX + UNRECOGNISED},
    {"ymodem-g", "send -y", "receive -g", 12288, QUEUED + 2 * BLOCK_MAX},
    {"zmodem", "send -z", "receive -z", 8000, 4 * DATA_LARGE},
};

struct console_type {
    const char *name;
    enum shell_kind kind;
    const char *prompt;
    /* A board that restarts prints this, and reads nothing meanwhile. */
    const char *banner;
};

static const struct console_type console_types[] = {
    {"canonical", SHELL_CANONICAL, "$ ", NULL},
    {"readline", SHELL_READLINE, "board:~$ ", NULL},
    {"u-boot", SHELL_UBOOT, "=> ", NULL},
    {"restart", SHELL_UBOOT, "=> ",
     "\r\n\r\nU-Boot 2023.01\r\n\r\nDRAM:  128 MiB\r\nCore:  51 devices\r\n"
     "MMC:   \r\nIn:    serial\r\nHit any key to stop autoboot:  0\r\n"},
};

/* Records what happened in one run. A time is 0 if its event did not happen. */
struct outcome {
    uint64_t bytes_read;    /* The receiver read this many before dying. */
    uint64_t console_bytes; /* This many bytes then reached the console. */
    uint64_t data_lines;    /* The console ran this many lines with data. */
    uint64_t retries;       /* We repeated this many blocks. */
    bool data_was_sent, file_was_done;
    micros died_at;
    /*
     * The last burst of data before any warning began at this time. A burst is
     * data that follows more than a second of silence.
     */
    micros burst_at;
    micros warned_at;
};

static const struct protocol *protocol;
static const struct console_type *console_type;
static bool is_text_file;
static uint64_t point;
static struct outcome outcome;
static struct party sender, receiver;
static struct sim_end ends[2];
static struct sim_result sim_result;
static const struct link *line;

static enum link_status read_until_crash(void *context, uint8_t *bytes,
                                         size_t capacity, size_t *moved,
                                         micros deadline)
{
    const uint64_t left = point - outcome.bytes_read;

    if (left == 0)
        return LINK_CLOSED;
    const enum link_status status =
        line->read(context, bytes, least(capacity, left), moved, deadline);

    outcome.bytes_read += status == LINK_OK ? *moved : 0;
    return status;
}

static enum link_status write_until_crash(void *context, const uint8_t *bytes,
                                          size_t length, size_t *moved,
                                          micros deadline)
{
    return outcome.bytes_read == point
               ? LINK_CLOSED
               : line->write(context, bytes, length, moved, deadline);
}

static void run_line(struct shell *shell, struct text text)
{
    /*
     * Only lines that end during the file's data are counted. A ZMODEM sender
     * rightly types "rz", and a CR after its first and last headers.
     */
    if (outcome.data_was_sent && !outcome.file_was_done)
        outcome.data_lines++;
    shell_complain(shell, text);
}

static void serve_console(void)
{
    static struct shell shell;
    micros deaf_until = 0;
    micros last_at = 0;
    uint8_t byte = 0;
    size_t got = 0;

    shell = (struct shell){.kind = console_type->kind,
                           .link = line,
                           .prompt = console_type->prompt,
                           .run = run_line};
    if (console_type->banner != NULL) {
        shell_write(&shell, text_of(console_type->banner));
        deaf_until = outcome.died_at + RESTART_TIME;
    }
    shell_prompt(&shell);
    while (line->read(line->context, &byte, 1, &got,
                      line->now(line->context) + IDLE_LIMIT) == LINK_OK) {
        const micros now = line->now(line->context);

        if (now - last_at > SECOND &&
            (outcome.warned_at == 0 || now < outcome.warned_at))
            outcome.burst_at = now;
        last_at = now;
        outcome.console_bytes++;
        if (now >= deaf_until)
            shell_take(&shell, byte);
    }
}

/* Runs the receiver until it has read `point` bytes, and then the console. */
static bool run_device(void *context, const struct link *link)
{
    struct link crashing_link = *link;

    line = link;
    crashing_link.read = read_until_crash;
    crashing_link.write = write_until_crash;
    party_run(context, &crashing_link);
    if (outcome.bytes_read == point) {
        outcome.died_at = link->now(link->context);
        serve_console();
    }
    return false;
}

static void watch_sender(void *context, const struct event *event)
{
    (void)context;
    trace_note(&sender.trace, event);
    if (event->kind == EVENT_DATA_ECHO)
        outcome.warned_at = event->time;
    outcome.retries += event->kind == EVENT_RETRY && event->packet.place > 0;
    outcome.file_was_done |= event->kind == EVENT_FILE_DONE;
    outcome.data_was_sent |=
        event->kind == EVENT_PACKET_SENT && event->packet.place > 0;
}

static void run_once(void)
{
    static const struct model model = {.baud = 115200, .limit = 3600 * SECOND};

    outcome = (struct outcome){0};
    ends[0] = (struct sim_end){.run = party_run, .context = &sender};
    ends[1] = (struct sim_end){.run = run_device, .context = &receiver};
    sim_run(&model, ends, &sim_result);
}

static micros finished_at(void)
{
    return SIM_EPOCH + ends[0].finished;
}

/* Returns the rule that the last run broke, or NULL. */
static const char *broken_rule(void)
{
    const enum status status = status_of(sender.result);
    const struct settings *settings = &sender.transfer->settings;
    const bool repeats_blocks = !settings->zmodem.used;

    if (sim_result.runaway)
        return "the run never ended";
    if ((status == STATUS_OK || status == STATUS_UNCONFIRMED) &&
        !party_has_all(&receiver))
        return "a file that did not arrive was claimed";
    if (settings->zmodem.used && outcome.data_lines > 0)
        return "ZMODEM data entered a command";
    if (console_type->banner != NULL && repeats_blocks && outcome.retries > 0)
        return "a block was repeated to a board that had restarted";
    if (outcome.warned_at > outcome.burst_at + WARNING_LIMIT)
        return "the warning came late";
    if (outcome.warned_at > 0 && finished_at() > outcome.burst_at + STOP_LIMIT)
        return "the sender stopped late";
    if (is_text_file && console_type->banner == NULL &&
        outcome.console_bytes > protocol->bytes_max + CANCEL_LENGTH)
        return "too much reached the console";
    return NULL;
}

static int explain(const char *broken)
{
    trace_start(&sender.trace, fdopen(dup(STDOUT_FILENO), "w"), SIM_EPOCH);
    run_once();
    trace_finish(&sender.trace, finished_at(), (int)status_of(sender.result));
    printf("%" PRIu64 " bytes reached the console\n", outcome.console_bytes);
    if (broken == NULL)
        return EXIT_SUCCESS;
    printf("%s; replay with: takeover %s %s %s %" PRIu64 "\n", broken,
           protocol->name, console_type->name, is_text_file ? "text" : "binary",
           point);
    return EXIT_FAILURE;
}

static int sweep(void)
{
    const uint64_t every = sample_interval();
    uint64_t runs = 0;
    uint64_t caught = 0;
    uint64_t all_bytes = 0;
    micros most_bytes = 0;
    micros most_lines = 0;
    micros all_time = 0;
    micros most_time = 0;

    point = UINT64_MAX;
    run_once();
    const uint64_t points = outcome.bytes_read;

    if (sender.result != RESULT_OK)
        return explain("the transfer fails with a live receiver");
    for (point = 1; point <= points; point += every) {
        run_once();
        if (broken_rule() != NULL)
            return explain(broken_rule());
        runs++;
        caught += sender.result == RESULT_RECEIVER_GONE ? 1 : 0;
        all_bytes += outcome.console_bytes;
        most_bytes = later(most_bytes, (micros)outcome.console_bytes);
        most_lines = later(most_lines, (micros)outcome.data_lines);
        all_time += later(finished_at() - outcome.died_at, 0);
        most_time = later(most_time, finished_at() - outcome.died_at);
    }
    if (runs == 0)
        die("takeover: the receiver read nothing");
    printf("%-10s %-10s %-7s %6" PRIu64 " %6" PRIu64 " %10" PRIu64 " %10" PRId64
           " %10" PRId64 " %6" PRId64 " %6" PRId64 "\n",
           protocol->name, console_type->name, is_text_file ? "text" : "binary",
           runs, caught, all_bytes / runs, most_bytes, most_lines,
           all_time / (micros)runs / SECOND, most_time / SECOND);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    for (size_t p = 0; p < COUNT(protocols); p++) {
        for (size_t c = 0; c < COUNT(console_types); c++) {
            const char *names[] = {protocols[p].name, console_types[c].name};

            if (argc == 1)
                printf("%s %s text\n%s %s binary\n", names[0], names[1],
                       names[0], names[1]);
            if (argc > 3 && strcmp(argv[1], names[0]) == 0 &&
                strcmp(argv[2], names[1]) == 0) {
                protocol = &protocols[p];
                console_type = &console_types[c];
            }
        }
    }
    if (argc == 1)
        return EXIT_SUCCESS;
    if (protocol == NULL)
        die("usage: takeover [PROTOCOL CONSOLE text|binary [POINT]]");
    const struct files files = {1, {protocol->size}, 0};

    is_text_file = strcmp(argv[3], "text") == 0;
    if (is_text_file)
        pattern_make_script();
    party_init(&sender, protocol->send, &files);
    party_init(&receiver, protocol->receive, &files);
    sender.observer = (struct observer){.notify = watch_sender};
    if (argc == 4)
        return sweep();
    point = strtoull(argv[4], NULL, 10);
    run_once();
    return explain(broken_rule());
}
