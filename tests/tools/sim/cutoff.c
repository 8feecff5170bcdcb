/*
 * cutoff close|signal COMMAND OTHER [POINT]
 *
 * Runs the xmodem COMMAND again and again, and cuts it off at each of its reads
 * and writes in turn: either the line closes there, or a signal comes. Every
 * run must then end promptly, and a receiver must not claim a file that it does
 * not have. POINT replays one run, with a trace.
 *
 * COMMAND may also be "run" and the text of a script. OTHER is a second
 * command, or "silence", or "shell" for a device that echoes what is typed and
 * answers each line with a prompt.
 */
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "sim/party.h"
#include "sim/simline.h"

/*
 * A run must end within this time of the cut. That leaves time to send the
 * cancel, and to hear the device's error message.
 */
#define EXIT_TIME_MAX (2500 * MILLISECOND)

enum {
    FILE_SIZE = 1100,
    /*
     * A run needs about a millisecond of CPU time, so one that uses this much
     * is in an endless loop.
     */
    CPU_SECONDS_MAX = 10
};

/*
 * This link forwards reads and writes to the line, and fails the call whose
 * number is `point`.
 */
struct cut_link {
    const struct link *line;
    /* The failing call returns LINK_CLOSED or LINK_INTERRUPTED. */
    enum link_status status;
    uint64_t point, calls;
    micros cut_at; /* The time of the cut is 0 until the cut has happened. */
};

static struct cut_link cut;
static struct party program;
static char spin_message[80];

/*
 * Counts a call, and returns whether it must fail. A closed line stays closed,
 * but a signal is reported only once.
 */
static bool is_cut(void)
{
    const uint64_t call = cut.calls++;

    if (call == cut.point)
        cut.cut_at = cut.line->now(cut.line->context);
    return cut.status == LINK_CLOSED ? call >= cut.point : call == cut.point;
}

static enum link_status cut_read(void *context, uint8_t *bytes, size_t capacity,
                                 size_t *moved, micros deadline)
{
    return is_cut() ? cut.status
                    : cut.line->read(context, bytes, capacity, moved, deadline);
}

static enum link_status cut_write(void *context, const uint8_t *bytes,
                                  size_t length, size_t *moved, micros deadline)
{
    return is_cut() ? cut.status
                    : cut.line->write(context, bytes, length, moved, deadline);
}

static bool run_program(void *context, const struct link *line)
{
    struct link link = *line;

    link.read = cut_read;
    link.write = cut_write;
    cut.line = line;
    cut.calls = 0;
    cut.cut_at = 0;
    return party_run(context, &link);
}

static bool run_silence(void *context, const struct link *link)
{
    (void)context;
    (void)link;
    return false;
}

static bool run_shell(void *context, const struct link *link)
{
    static const uint8_t prompt[] = "\r\nok\r\n# ";
    uint8_t byte = 0;
    size_t moved = 0;

    (void)context;
    while (link->read(link->context, &byte, 1, &moved,
                      link->now(link->context) + 60 * SECOND) == LINK_OK)
        (void)link->write(link->context, byte == '\r' ? prompt : &byte,
                          byte == '\r' ? sizeof prompt - 1 : 1, &moved,
                          FOREVER);
    return false;
}

/*
 * Handles the CPU timer's signal. The timer is needed because a loop that never
 * touches the line does not advance virtual time.
 */
static void report_spin(int number)
{
    (void)number;
    _exit(write(STDOUT_FILENO, spin_message, strlen(spin_message)) < 0
              ? HELPER_FAILED
              : EXIT_FAILURE);
}

static void watch_for_spin(void)
{
    const struct itimerval limit = {.it_value = {.tv_sec = CPU_SECONDS_MAX}};

    (void)snprintf(spin_message, sizeof spin_message,
                   "point %" PRIu64 ": it spins\n", cut.point);
    if (signal(SIGVTALRM, report_spin) == SIG_ERR ||
        setitimer(ITIMER_VIRTUAL, &limit, NULL) != 0)
        die("cutoff: cannot set a timer");
}

/* Returns what was wrong with the run, or NULL. */
static const char *run_once(struct sim_end ends[2])
{
    static const struct model model = {.baud = 115200, .limit = DAY};
    static struct sim_result result;

    watch_for_spin();
    sim_run(&model, ends, &result);
    if (result.runaway)
        return "it never ends";
    if (cut.cut_at > 0 &&
        SIM_EPOCH + ends[0].finished - cut.cut_at > EXIT_TIME_MAX)
        return "it ends late";
    if (step_is_receive(program.transfer) && program.result == RESULT_OK &&
        !party_has_all(&program))
        return "it claims a file that is not whole";
    return NULL;
}

static void note_in_trace(void *context, const struct event *event)
{
    trace_note(context, event);
}

static struct sim_end other_end(const char *name, const struct files *files)
{
    static struct party other;

    if (strcmp(name, "silence") == 0)
        return (struct sim_end){.run = run_silence};
    if (strcmp(name, "shell") == 0)
        return (struct sim_end){.run = run_shell};
    party_init(&other, name, files);
    return (struct sim_end){.run = party_run, .context = &other};
}

int main(int argc, char **argv)
{
    const struct files files = {1, {FILE_SIZE}, 0};

    if (argc < 4)
        die("usage: cutoff close|signal COMMAND OTHER [POINT]");
    cut.status = strcmp(argv[1], "close") == 0 ? LINK_CLOSED : LINK_INTERRUPTED;
    pattern_make_script();
    party_init(&program, argv[2], &files);
    struct sim_end ends[2] = {{.run = run_program, .context = &program},
                              other_end(argv[3], &files)};

    if (argc > 4) {
        cut.point = strtoull(argv[4], NULL, 10);
        program.observer = (struct observer){&program.trace, note_in_trace};
        trace_start(&program.trace, fdopen(dup(STDOUT_FILENO), "w"), SIM_EPOCH);
    }
    /* The sweep stops after the first run that finishes without being cut. */
    do {
        const char *fault = run_once(ends);

        trace_finish(&program.trace, SIM_EPOCH + ends[0].finished,
                     (int)status_of(program.result));
        if (fault != NULL) {
            printf("point %" PRIu64 ": %s\n", cut.point, fault);
            return EXIT_FAILURE;
        }
        cut.point++;
    } while (argc == 4 && cut.cut_at > 0);
    printf("points=%" PRIu64 " uncut=%d\n", cut.point - 1,
           status_of(program.result));
    return EXIT_SUCCESS;
}
