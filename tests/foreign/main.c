/*
 * foreign                      lists the profiles
 * foreign PROFILE all|marks    sweeps single faults against one
 * foreign PROFILE RUN          replays one run of "all", with a trace
 *
 * "marks" hits only the head, check and reply bytes. Run 0 is the clean line.
 * A sweep stops at the first run that breaks a rule, unless KEEP_GOING is set.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "foreign/device.h"
#include "job/status.h"
#include "report/trace.h"
#include "sim/party.h"
#include "sim/simline.h"

enum {
    OURS,
    THEIRS
};

enum verdict {
    DELIVERED,
    UNCONFIRMED, /* whole, with status 6 */
    FAILED,
    CHECK_PASSED,
    BLIND_SPOT,
    /* These break a rule. */
    WRONG,
    NOT_RECOVERED,
    RUNAWAY,
    VERDICT_COUNT
};

static const char *const verdict_names[VERDICT_COUNT] = {
    "delivered",  "unconfirmed", "failed",        "passed-the-check",
    "blind-spot", "WRONG",       "NOT-RECOVERED", "RUNAWAY"};

struct bench {
    const struct profile *profile;
    bool sending;
    struct model model;
    struct party party;
    struct device device;
    struct sim_end ends[2];
    struct sim_result result;
    struct sim_result clean;
    struct trace trace;
    uint64_t counts[VERDICT_COUNT];
};

static void watch(void *context, const struct event *event)
{
    struct bench *bench = context;

    trace_note(&bench->trace, event);
    if (event->kind == EVENT_PACKET_HEARD && event->packet.place > 0 &&
        event->packet.number == event->packet.place)
        bench->device.check_fooled |= !device_holds(
            &bench->device, (size_t)bench->party.offset, event->bytes);
}

static void set_up(struct bench *bench, const struct profile *profile)
{
    bench->profile = profile;
    bench->sending = profile->command[0] == 's';
    bench->model =
        (struct model){.baud = profile->baud > 0 ? profile->baud : 115200,
                       .nominal_baud = profile->nominal_baud,
                       .limit = 3600 * SECOND};
    party_init(&bench->party, profile->command,
               &(struct files){1, {profile->size}, 0});
    bench->party.transfer->settings.line_is_ours = true;
    bench->party.observer = (struct observer){bench, watch};
    bench->device.profile = profile;
    bench->device.file = pattern();
    bench->ends[OURS] =
        (struct sim_end){.run = party_run, .context = &bench->party};
    bench->ends[THEIRS] =
        (struct sim_end){.run = bench->sending ? device_receive : device_send,
                         .context = &bench->device};
}

static bool file_is_whole(const struct bench *bench)
{
    const struct device *device = &bench->device;
    const size_t size = (size_t)bench->profile->size;

    if (!bench->sending)
        return party_has_all(&bench->party);
    return device->stored_length >= size &&
           device->stored_length < size + DATA_SMALL &&
           memcmp(device->stored, pattern(), size) == 0;
}

static bool is_marked(const struct bench *bench, struct spot spot)
{
    for (size_t i = 0; i < bench->clean.mark_count; i++)
        if (bench->clean.marks[i].end == spot.end &&
            bench->clean.marks[i].position == spot.position)
            return true;
    return false;
}

static bool in_blind_spot(const struct bench *bench)
{
    const struct fault *fault = &bench->model.faults[0];
    const bool ack_lost = fault->spot.end == THEIRS &&
                          bench->result.last_byte_hit == ACK &&
                          fault->hit != HIT_INSERT;

    const bool hidden = fault->hit == HIT_DROP ||
                        (fault->hit == HIT_REPLACE && is_text(fault->value));
    const bool forged = fault->hit == HIT_REPLACE &&
                        (fault->value == NAK || fault->value == PROMPT_CRC);
    const bool ended_early =
        bench->device.took_eot && fault->spot.end == OURS &&
        (bench->profile->receiver.stream || bench->party.result != RESULT_OK);
    const unsigned met = (ack_lost && hidden ? BLIND_AT_LOST_ACK : 0) |
                         (ack_lost && forged ? BLIND_AT_FORGED_NAK : 0) |
                         (ended_early ? BLIND_AT_FORGED_EOT : 0) |
                         (bench->device.resent ? BLIND_AT_RESEND : 0);

    return (bench->profile->blind_spots & met) != 0;
}

/* A clean line, or one bit flipped in the middle of a block. */
static bool must_deliver(const struct bench *bench)
{
    const struct fault *fault = &bench->model.faults[0];

    return bench->model.fault_count == 0 ||
           (!bench->profile->cannot_recover && fault->hit == HIT_FLIP &&
            fault->spot.end == (bench->sending ? OURS : THEIRS) &&
            !is_marked(bench, fault->spot));
}

/* Status 6 with a wrong file is wrong too: --lenient-end would make it 0. */
static enum verdict judge(struct bench *bench)
{
    bench->device.check_fooled = false;
    sim_run(&bench->model, bench->ends, &bench->result);
    const enum status status = status_of(bench->party.result);
    const bool claimed = status == STATUS_OK || status == STATUS_UNCONFIRMED;
    const bool whole = file_is_whole(bench);

    if (bench->result.runaway)
        return RUNAWAY;
    if (claimed && !whole) {
        if (in_blind_spot(bench))
            return BLIND_SPOT;
        return bench->device.check_fooled ? CHECK_PASSED : WRONG;
    }
    if (must_deliver(bench) &&
        (!bench->device.finished ||
         status !=
             (bench->profile->unconfirmed ? STATUS_UNCONFIRMED : STATUS_OK)))
        return NOT_RECOVERED;
    if (!claimed)
        return FAILED;
    return status == STATUS_OK ? DELIVERED : UNCONFIRMED;
}

static void explain(struct bench *bench, uint64_t run)
{
    trace_start(&bench->trace, fdopen(dup(STDOUT_FILENO), "w"), SIM_EPOCH);
    const enum verdict verdict = judge(bench);

    trace_finish(&bench->trace, SIM_EPOCH + bench->ends[OURS].finished,
                 (int)status_of(bench->party.result));
    if (bench->model.fault_count > 0)
        fault_print(&bench->model.faults[0],
                    bench->model.faults[0].spot.end == OURS ? "program"
                                                            : "device");
    printf("%s; replay with: foreign %s %" PRIu64 "\n", verdict_names[verdict],
           bench->profile->name, run);
    exit(verdict < WRONG ? EXIT_SUCCESS : EXIT_FAILURE);
}

static void count(struct bench *bench, uint64_t run)
{
    const enum verdict verdict = judge(bench);

    bench->counts[verdict]++;
    if (verdict >= WRONG && getenv("KEEP_GOING") == NULL)
        explain(bench, run);
}

static void sweep(struct bench *bench, const char *which)
{
    const bool all = strcmp(which, "all") == 0;
    const bool replay = !all && strcmp(which, "marks") != 0;
    const uint64_t wanted = strtoull(which, NULL, 10);
    struct fault *fault = &bench->model.faults[0];
    uint64_t run = 0;

    if (replay && wanted == 0)
        explain(bench, run);
    count(bench, run);
    const uint64_t written[] = {bench->ends[0].written, bench->ends[1].written};

    bench->clean = bench->result;
    bench->model.fault_count = 1;
    for (uint64_t at = 0; at < written[0] + written[1]; at++) {
        fault->spot = at < written[0] ? (struct spot){0, at}
                                      : (struct spot){1, at - written[0]};
        for (unsigned n = 0; fault_nth(n, fault); n++) {
            if (++run == wanted)
                explain(bench, run);
            if (all || (!replay && is_marked(bench, fault->spot)))
                count(bench, run);
        }
    }
}

int main(int argc, char **argv)
{
    static struct bench bench;
    const struct profile *profile = profiles;

    for (; profile->name != NULL; profile++) {
        if (argc == 1)
            puts(profile->name);
        else if (strcmp(profile->name, argv[1]) == 0)
            break;
    }
    if (argc == 1)
        return EXIT_SUCCESS;
    if (argc != 3 || profile->name == NULL)
        die("usage: foreign [PROFILE all|marks|RUN]");
    set_up(&bench, profile);
    sweep(&bench, argv[2]);
    printf("%s:", profile->name);
    for (int v = 0; v < VERDICT_COUNT; v++)
        if (bench.counts[v] > 0)
            printf(" %" PRIu64 " %s", bench.counts[v], verdict_names[v]);
    printf("\n");
    return EXIT_SUCCESS;
}
