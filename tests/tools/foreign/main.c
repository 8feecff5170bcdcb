/*
 * foreign [PROFILE KIND [RUN]]
 *
 * Runs many faulty transfers between our program and the simulated device named
 * PROFILE, and stops with a trace at the first run that breaks a rule. RUN
 * replays the run with that number. With no operands, it lists the devices.
 * KEEP_GOING, EVERY and LIST work as in sim/sweep.c. KIND is one of these:
 *
 *   all         tries every single fault at every byte.
 *   marks       tries them only at the head, check and reply bytes, and at
 *               a sample of the data bytes.
 *   stalls      tries a stall of each length at the same bytes as marks.
 *   slow        runs marks and stalls on slow lines of unknown rate.
 *   erases      tries every erase time at every block on a clean line, with
 *               and without a stray byte from the device.
 *   false-acks  is like erases, but the stray byte looks like a garbled ACK.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "foreign/meeting.h"

#define ERASE_MAX (14 * SECOND)

enum {
    /* Sweeps that skip data bytes still try one byte in this many. */
    DATA_STRIDE = 100,
    /* The erase is tried before each of this many ACKs. */
    ERASE_PLACES = 5
};

struct line {
    uint32_t baud;
    micros latency;
};

static const struct line slow_lines[] = {
    {9600, 0}, {1200, 0}, {19200, 250 * MILLISECOND}};

struct sweep {
    const char *kind;
    bool keep_going, replaying;
    uint64_t every, wanted;
    uint64_t run; /* The next run has this number. */
    uint64_t counts[VERDICT_COUNT];
    struct tally tally;
    struct meeting meeting;
    struct sim_result clean; /* This comes from the run with no fault. */
};

/*
 * Makes the next run, unless it is to be skipped, and counts its verdict. Exits
 * after a replay or a broken rule, unless KEEP_GOING is set.
 */
static void judge(struct sweep *sweep, bool must_deliver)
{
    const char *name = sweep->meeting.profile.name;
    const uint64_t run = sweep->run++;

    if (sweep->replaying ? run != sweep->wanted : run % sweep->every != 0)
        return;
    const enum verdict verdict = meeting_run(&sweep->meeting, must_deliver);

    sweep->counts[verdict]++;
    tally_add(&sweep->tally, run, meeting_grade(&sweep->meeting));
    if (verdict < WRONG && !sweep->replaying)
        return;
    if (!sweep->keep_going)
        meeting_explain(&sweep->meeting);
    printf("%s; replay with: foreign %s %s %" PRIu64 "\n",
           verdict_names[verdict], name, sweep->kind, run);
    if (!sweep->keep_going)
        exit(verdict < WRONG ? EXIT_SUCCESS : EXIT_FAILURE);
}

/* Returns whether the spot is a head, check or reply byte of the clean run. */
static bool is_marked(const struct sweep *sweep, struct spot spot)
{
    for (size_t i = 0; i < sweep->clean.mark_count; i++)
        if (sweep->clean.marks[i].end == spot.end &&
            sweep->clean.marks[i].position == spot.position)
            return true;
    return false;
}

/* Returns how many of a sender's last bytes it would never send again. */
static uint64_t sent_only_once(const struct sender_habits *habits)
{
    return (habits->farewell != NULL ? strlen(habits->farewell) : 0) +
           (habits->closes_once ? block_length(DATA_SMALL, CHECK_CRC) : 0);
}

/*
 * Returns whether the transfer must succeed despite this fault. Any device that
 * can retransmit at all must survive a flipped bit in the data.
 */
static bool must_survive(const struct sweep *sweep, const struct fault *fault,
                         uint64_t written)
{
    const struct meeting *meeting = &sweep->meeting;
    const bool in_block =
        fault->spot.end == (meeting->sending ? OURS : THEIRS) &&
        fault->spot.position + 1 + sent_only_once(&meeting->profile.sender) <
            written;

    if (!in_block || meeting->profile.cannot_recover)
        return false;
    if (meeting->profile.recovers_from_any_hit)
        return fault->hit == HIT_FLIP || fault->hit == HIT_DROP;
    return fault->hit == HIT_FLIP && !is_marked(sweep, fault->spot);
}

/*
 * Makes a run on a clean line, and then tries each fault that `nth` gives at
 * each of the chosen bytes.
 */
static void sweep_faults(struct sweep *sweep,
                         bool (*nth)(unsigned n, struct fault *fault))
{
    const bool all = strcmp(sweep->kind, "all") == 0;
    struct meeting *meeting = &sweep->meeting;
    struct fault *fault = &meeting->model.faults[0];

    meeting->model.fault_count = 0;
    meeting_run(meeting, true);
    const uint64_t written[] = {meeting->ends[0].written,
                                meeting->ends[1].written};

    sweep->clean = meeting->result;
    judge(sweep, true);
    meeting->model.fault_count = 1;
    for (int end = 0; end < 2; end++) {
        for (uint64_t at = 0; at < written[end]; at++) {
            fault->spot = (struct spot){end, at};
            if (!all && at % DATA_STRIDE != 0 && !is_marked(sweep, fault->spot))
                continue;
            for (unsigned n = 0; nth(n, fault); n++)
                judge(sweep, must_survive(sweep, fault, written[end]));
        }
    }
}

static void use_slow_line(struct model *model, const struct line *line)
{
    model->baud = line->baud;
    model->latency = line->latency;
    model->baud_hidden = true;
    model->nominal_baud = 0;
}

static void sweep_slow_lines(struct sweep *sweep)
{
    for (size_t i = 0; i < COUNT(slow_lines); i++) {
        use_slow_line(&sweep->meeting.model, &slow_lines[i]);
        sweep_faults(sweep, fault_nth);
        sweep_faults(sweep, fault_nth_stall);
    }
}

/*
 * Returns the next erase time to try. The steps are smaller near whole seconds,
 * which is when devices time out and repeat their replies.
 */
static micros next_erase_time(micros time)
{
    const micros part = time % SECOND;
    const bool near = part < 100 * MILLISECOND || part >= 900 * MILLISECOND;

    return time + (near ? 10 : 200) * MILLISECOND;
}

static void sweep_erase_times(struct sweep *sweep)
{
    struct receiver_habits *habits = &sweep->meeting.profile.receiver;

    for (habits->erase_at = 0; habits->erase_at < ERASE_PLACES;
         habits->erase_at++)
        for (habits->erase_time = 0; habits->erase_time <= ERASE_MAX;
             habits->erase_time = next_erase_time(habits->erase_time))
            judge(sweep, true);
}

/* Sends each stray byte before the erase, and then after it. */
static void sweep_strays(struct sweep *sweep, const struct stray *strays,
                         size_t count)
{
    static const enum on_eot ends[] = {EOT_ACKED, EOT_ACKED_TWICE};
    static const struct stray none = {.sent = false};
    struct receiver_habits *habits = &sweep->meeting.profile.receiver;

    for (size_t end = 0; end < COUNT(ends); end++) {
        habits->on_eot = ends[end];
        for (size_t i = 0; i < count; i++) {
            habits->before_erase = strays[i];
            habits->after_erase = none;
            sweep_erase_times(sweep);
            habits->before_erase = none;
            habits->after_erase = strays[i];
            if (strays[i].sent)
                sweep_erase_times(sweep);
        }
    }
}

static void sweep_erases(struct sweep *sweep, const struct stray *strays,
                         size_t count)
{
    sweep_strays(sweep, strays, count);
    use_slow_line(&sweep->meeting.model, &slow_lines[0]);
    sweep_strays(sweep, strays, count);
}

static void run_kind(struct sweep *sweep)
{
    /* The cases are no stray byte, two line glitches, XOFF and two letters. */
    static const struct stray strays[] = {{false, 0},   {true, 0x00},
                                          {true, 0xff}, {true, XOFF},
                                          {true, 'E'},  {true, 'F'}};
    static const struct stray false_ack = {true, ACK ^ 0x80};

    if (strcmp(sweep->kind, "all") == 0 || strcmp(sweep->kind, "marks") == 0)
        sweep_faults(sweep, fault_nth);
    if (strcmp(sweep->kind, "stalls") == 0)
        sweep_faults(sweep, fault_nth_stall);
    if (strcmp(sweep->kind, "slow") == 0)
        sweep_slow_lines(sweep);
    if (strcmp(sweep->kind, "erases") == 0)
        sweep_erases(sweep, strays, COUNT(strays));
    if (strcmp(sweep->kind, "false-acks") == 0) {
        /*
         * If the real ACK comes a second after the stray byte, the two look
         * like busybox rx repeating an ACK, so status 6 is acceptable.
         */
        sweep->meeting.allows_unconfirmed = true;
        sweep_erases(sweep, &false_ack, 1);
    }
}

int main(int argc, char **argv)
{
    static struct sweep sweep;
    const struct profile *profile = profiles;
    uint64_t total = 0;

    for (; profile->name != NULL; profile++) {
        if (argc == 1)
            puts(profile->name);
        else if (strcmp(profile->name, argv[1]) == 0)
            break;
    }
    if (argc == 1)
        return EXIT_SUCCESS;
    if (argc < 3 || profile->name == NULL)
        die("usage: foreign [PROFILE KIND [RUN]]; see foreign/main.c");
    sweep.kind = argv[2];
    sweep.keep_going = getenv("KEEP_GOING") != NULL;
    sweep.every = sample_interval();
    sweep.replaying = argc > 3;
    sweep.wanted = sweep.replaying ? strtoull(argv[3], NULL, 10) : 0;
    meeting_init(&sweep.meeting, profile);
    run_kind(&sweep);

    tally_print(&sweep.tally);
    printf("%s %s:", profile->name, sweep.kind);
    for (int v = 0; v < VERDICT_COUNT; v++) {
        if (sweep.counts[v] > 0)
            printf(" %" PRIu64 " %s,", sweep.counts[v], verdict_names[v]);
        total += sweep.counts[v];
    }
    printf(" %" PRIu64 " runs\n", total);
    return total > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
