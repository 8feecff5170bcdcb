/*
 * sweep MODE KIND [RUNS [FIRST]]
 *
 * Runs many faulty transfers between our own sender and receiver, and counts
 * the verdicts. It stops at the first verdict that KIND does not allow, and
 * prints a trace and the command that replays the run.
 *
 * MODE is a name from `modes` below. KIND is singles, pairs, random, stalls,
 * storms, slow or noise, which tests/README describes. Every run has a number,
 * which is also its seed, so a RUNS of 1 replays the run numbered FIRST.
 *
 * Three environment variables apply. KEEP_GOING makes the sweep continue after
 * a wrong run, and print only its seed. EVERY=N makes only every Nth run. LIST
 * prints the grade of each run.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/trial.h"

/* These macros build the sets of verdicts that a sweep allows. */
#define ALLOW(verdict) (1U << (verdict))
#define ARRIVES (ALLOW(VERDICT_DELIVERED) | ALLOW(VERDICT_UNCONFIRMED))
#define HONEST (ARRIVES | ALLOW(VERDICT_FAILED) | ALLOW(VERDICT_IN_PART))
#define UNDETECTABLE (ALLOW(VERDICT_CHECK_PASSED) | ALLOW(VERDICT_FORGED))

struct mode {
    const char *name, *send, *receive;
    /* A file of five blocks includes block 4, whose number looks like EOT. */
    struct files files;
    /* The pairs sweep sends these shorter files, to save time. */
    struct files paired;
};

static const struct mode modes[] = {
    {"checksum", "send", "receive --checksum", {1, {600}, 0}, {1, {300}, 0}},
    {"crc", "send", "receive", {1, {600}, 0}, {1, {500}, 0}},
    {"1k", "send -k", "receive", {1, {2400}, ZEROS_AT}, {1, {1100}, 0}},
    {"empty", "send", "receive", {1, {0}, 0}, {1, {0}, 0}},
    {"batch", "send -y", "receive -y", {2, {1100, 100}, 0}, {2, {100, 0}, 0}},
    {"zmodem", "send -z", "receive -z", {2, {2400, 100}, 0}, {2, {100, 0}, 0}},
    {"zmodem16", "send -z", "receive -z", {1, {2100}, ZEROS_AT}, {1, {100}, 0}},
    {"stream", "send -y", "receive -g", {2, {1100, 100}, 0}, {2, {100, 0}, 0}},
};

struct sweep {
    const struct mode *mode;
    const char *kind;
    unsigned allowed;
    bool keep_going;
    uint64_t first, runs, every;
    uint64_t seed; /* The next run has this number. */
    uint64_t counts[VERDICT_COUNT];
    struct tally tally;
    micros longest;
    struct trial trial;
};

static bool wanted(const struct sweep *sweep, uint64_t seed)
{
    return seed >= sweep->first && seed - sweep->first < sweep->runs;
}

/*
 * Makes the next run, unless it is to be skipped, and counts its verdict. Exits
 * at a verdict that is not allowed, unless KEEP_GOING is set.
 */
static void judge(struct sweep *sweep)
{
    struct trial *trial = &sweep->trial;
    const uint64_t seed = sweep->seed++;

    if (!wanted(sweep, seed) || seed % sweep->every != 0)
        return;
    const enum verdict verdict = trial_run(trial);
    const bool allowed = (sweep->allowed & ALLOW(verdict)) != 0;

    sweep->counts[verdict]++;
    tally_add(&sweep->tally, seed, trial_grade(trial));
    for (int i = 0; i < 2; i++)
        sweep->longest = later(sweep->longest, trial->ends[i].finished);
    if (sweep->keep_going && verdict >= VERDICT_WRONG)
        printf("%s %s: seed %" PRIu64 " is %s\n", sweep->mode->name,
               sweep->kind, seed, verdict_names[verdict]);
    if (sweep->keep_going || (allowed && sweep->runs > 1))
        return;
    trial_explain(trial);
    for (size_t i = 0; i < trial->model.fault_count; i++) {
        const struct fault *fault = &trial->model.faults[i];

        fault_print(fault, fault->spot.end == SENDER ? "sender" : "receiver");
    }
    printf("%s; replay with: sweep %s %s 1 %" PRIu64 "\n",
           verdict_names[verdict], sweep->mode->name, sweep->kind, seed);
    if (!allowed)
        exit(EXIT_FAILURE);
}

static void try_each_fault(struct sweep *sweep, size_t slot, struct spot spot)
{
    struct model *model = &sweep->trial.model;

    model->fault_count = slot + 1;
    model->faults[slot].spot = spot;
    for (unsigned n = 0; fault_nth(n, &model->faults[slot]); n++)
        judge(sweep);
}

static bool is_zmodem16(const struct sweep *sweep)
{
    return strcmp(sweep->mode->name, "zmodem16") == 0;
}

static void prepare(struct sweep *sweep, const struct files *files)
{
    trial_init(&sweep->trial, sweep->mode->send, sweep->mode->receive, files);
    /* CRC-16 is set directly, because only the sz name has an option for it. */
    sweep->trial.parties[SENDER].transfer->settings.zmodem.crc16 =
        is_zmodem16(sweep);
}

static void start(struct sweep *sweep, const struct files *files)
{
    prepare(sweep, files);
    if (trial_run(&sweep->trial) != VERDICT_DELIVERED)
        die("sweep: the transfer fails without any fault");
}

static void sweep_singles(struct sweep *sweep)
{
    /*
     * Three modes may fail after one fault, provided that they report it. A
     * stream cannot retransmit, an empty file consists only of the closing
     * exchange, and damage that passes ZMODEM's CRC-16 is found too late to be
     * repaired.
     */
    const bool fragile = strstr(sweep->mode->receive, "-g") != NULL ||
                         sweep->mode->files.sizes[0] == 0 || is_zmodem16(sweep);
    struct trial *trial = &sweep->trial;

    start(sweep, &sweep->mode->files);
    const uint64_t written[] = {trial->ends[0].written, trial->ends[1].written};

    for (int end = 0; end < 2; end++) {
        for (uint64_t position = 0; position < written[end]; position++) {
            /*
             * The closing exchange is the last two bytes of each end: two EOTs
             * from the sender, and a NAK and an ACK from the receiver.
             */
            const bool closing = position + 2 >= written[end];

            sweep->allowed = closing ? ARRIVES : ALLOW(VERDICT_DELIVERED);
            if (fragile)
                sweep->allowed = HONEST;
            try_each_fault(sweep, 0, (struct spot){end, position});
        }
    }
    if (fragile)
        return;
    /* This file reaches block 24, whose number looks like CAN. */
    start(sweep, &(struct files){1, {25 * DATA_SMALL}, 0});
    const struct sim_result clean = trial->result;

    sweep->allowed = ARRIVES;
    for (size_t i = 0; i < clean.mark_count; i++)
        try_each_fault(sweep, 0, clean.marks[i]);
}

/*
 * Tries every pair of faults on the head, check and reply bytes. The second
 * fault is also tried on the retransmissions that the first one causes.
 */
static void sweep_pairs(struct sweep *sweep)
{
    struct trial *trial = &sweep->trial;
    struct fault *fault = &trial->model.faults[0];

    start(sweep, &sweep->mode->paired);
    const struct sim_result clean = trial->result;

    sweep->allowed = HONEST | ALLOW(VERDICT_CHECK_PASSED);
    for (size_t i = 0; i < clean.mark_count; i++) {
        fault->spot = clean.marks[i];
        for (unsigned n = 0; fault_nth(n, fault); n++) {
            trial->model.fault_count = 1;
            trial_run(trial);
            const struct sim_result once = trial->result;

            for (size_t j = i + 1; j < once.mark_count; j++)
                try_each_fault(sweep, 1, once.marks[j]);
        }
    }
}

#define PICK(random, ...)                                                      \
    pick(random, (const uint32_t[]){__VA_ARGS__},                              \
         COUNT(((const uint32_t[]){__VA_ARGS__})))

static uint32_t pick(uint64_t *random, const uint32_t *choices, size_t count)
{
    return choices[random_below(random, count)];
}

/*
 * Chooses a line with any mix of faults, including stalls that outlast the
 * timeouts.
 */
static void draw_hostile(struct trial *trial, uint64_t *random)
{
    struct model *model = &trial->model;

    model->baud = PICK(random, 1200, 9600, 115200, 115200, 921600);
    model->baud_hidden = PICK(random, 0, 0, 0, 1) != 0;
    model->latency = PICK(random, 0, 0, 1, 16, 300) * MILLISECOND;
    model->burst = PICK(random, 0, 0, 1, 16) * MILLISECOND;
    model->noise = PICK(random, 0, 100, 300, 1000, 1000, 3000, 10000);
    model->forgery = PICK(random, 0, 2);
    model->stalls = PICK(random, 0, 0, 100, 1000);
    model->reply_stalls = PICK(random, 0, 0, 10);
    model->stall_max = PICK(random, 100, 2000, 2000, 8000, 30000) * MILLISECOND;
    if (random_below(random, 10) == 0)
        model->hangup = 1 + (micros)random_below(random, 2 * SECOND);
    for (int i = 0; i < 2; i++) {
        trial->ends[i].delay = PICK(random, 0, 0, 0, 2990, 15000) * MILLISECOND;
        trial->parties[i].closes = PICK(random, 0, 1) != 0;
    }
}

/*
 * Chooses a line with enough noise to make the receiver shorten its timeouts,
 * and with stalls or latency that then exceed those timeouts.
 */
static void draw_stalling(struct trial *trial, uint64_t *random)
{
    struct model *model = &trial->model;

    model->noise = PICK(random, 3000, 10000);
    model->burst = PICK(random, 0, 16) * MILLISECOND;
    model->latency = PICK(random, 0, 16, 150, 300) * MILLISECOND;
    model->baud_hidden = PICK(random, 0, 0, 1) != 0;
    if (model->latency < 100 * MILLISECOND || PICK(random, 0, 1) != 0) {
        model->stalls = PICK(random, 5000, 20000);
        model->reply_stalls = 30;
    }
    model->stall_max = 2 * SECOND;
}

/*
 * Chooses a worse line than draw_stalling() does. Two 1K blocks in three are
 * damaged, and the line is stalled for most of the time.
 */
static void draw_storm(struct trial *trial, uint64_t *random)
{
    draw_stalling(trial, random);
    trial->model.noise = 1000;
    trial->model.stalls = 2000;
}

/*
 * Chooses stalls that outlast the sender's timeout, and a receiver that waits
 * through them without asking again.
 */
static void draw_slow(struct trial *trial, uint64_t *random)
{
    struct settings *receiver = &trial->parties[RECEIVER].transfer->settings;

    receiver->relaxed = true;
    receiver->timeout = 60 * SECOND;
    trial->model.noise = PICK(random, 0, 3000);
    trial->model.baud_hidden = PICK(random, 0, 1) != 0;
    trial->model.burst = PICK(random, 0, 16) * MILLISECOND;
    trial->model.stalls = 10000;
    trial->model.reply_stalls = 20;
    trial->model.stall_max = 14 * SECOND;
}

/* Chooses a line with noise and no stalls, as in the benchmark. */
static void draw_noise(struct trial *trial, uint64_t *random)
{
    trial->model.noise = 1000;
    trial->model.burst = PICK(random, 0, 1, 16) * MILLISECOND;
}

static void sweep_seeded(struct sweep *sweep, uint64_t size_max,
                         void (*draw)(struct trial *, uint64_t *))
{
    for (sweep->seed = sweep->first; wanted(sweep, sweep->seed);) {
        struct files files = sweep->mode->files;
        uint64_t random = sweep->seed;

        for (size_t i = 0; i < files.count && files.sizes[0] > 0; i++)
            files.sizes[i] = 1 + random_below(&random, size_max);
        prepare(sweep, &files);
        sweep->trial.model.seed = random_next(&random);
        draw(&sweep->trial, &random);
        judge(sweep);
    }
}

static void run_kind(struct sweep *sweep)
{
    static const struct {
        const char *name;
        void (*draw)(struct trial *trial, uint64_t *random);
        uint64_t size_max;
        unsigned allowed;
    } seeded[] = {
        {"random", draw_hostile, 3000, HONEST | UNDETECTABLE},
        {"stalls", draw_stalling, 16384, ARRIVES | ALLOW(VERDICT_CHECK_PASSED)},
        {"storms", draw_storm, 16384, HONEST | UNDETECTABLE},
        {"slow", draw_slow, 4096, ARRIVES | ALLOW(VERDICT_CHECK_PASSED)},
        {"noise", draw_noise, 32768, HONEST | UNDETECTABLE},
    };

    if (strcmp(sweep->kind, "singles") == 0)
        sweep_singles(sweep);
    if (strcmp(sweep->kind, "pairs") == 0)
        sweep_pairs(sweep);
    for (size_t i = 0; i < COUNT(seeded); i++) {
        if (strcmp(sweep->kind, seeded[i].name) != 0)
            continue;
        if (sweep->runs == UINT64_MAX)
            die("sweep: %s needs a number of RUNS", sweep->kind);
        sweep->allowed = seeded[i].allowed;
        sweep_seeded(sweep, seeded[i].size_max, seeded[i].draw);
    }
}

int main(int argc, char **argv)
{
    static struct sweep sweep;
    uint64_t total = 0;

    for (size_t i = 0; argc > 2 && i < COUNT(modes); i++)
        if (strcmp(argv[1], modes[i].name) == 0)
            sweep.mode = &modes[i];
    if (sweep.mode == NULL)
        die("usage: sweep checksum|crc|1k|empty|batch|zmodem|zmodem16|stream "
            "KIND [RUNS "
            "[FIRST]]");
    sweep.kind = argv[2];
    sweep.keep_going = getenv("KEEP_GOING") != NULL;
    sweep.every = sample_interval();
    sweep.runs = argc > 3 ? strtoull(argv[3], NULL, 10) : UINT64_MAX;
    sweep.first = argc > 4 ? strtoull(argv[4], NULL, 10) : 0;
    run_kind(&sweep);

    tally_print(&sweep.tally);
    printf("%s %s:", sweep.mode->name, sweep.kind);
    for (int v = 0; v < VERDICT_COUNT; v++) {
        if (sweep.counts[v] > 0)
            printf(" %" PRIu64 " %s,", sweep.counts[v], verdict_names[v]);
        total += sweep.counts[v];
    }
    printf(" %" PRIu64 " runs, the longest %" PRId64 " s\n", total,
           sweep.longest / SECOND);
    return total > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
