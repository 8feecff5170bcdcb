/*
 * Implements the simulated serial line: the coroutines and clocks of its two
 * ends, the bytes in transit, and the faults that are applied to them.
 */
#ifdef __APPLE__
#define _XOPEN_SOURCE 700
#endif
#include "sim/simline.h"

#include <ucontext.h>

#include "core/xmodem/block.h"

enum {
    QUEUE_SIZE = 1 << 16,
    DRIVER_QUEUE = 4096,
    STACK_SIZE = 1 << 19,
    /*
     * An end that makes more reads than this without letting time pass is taken
     * to be in an endless loop.
     */
    SPINS_MAX = 1000000,
    NANOS = 1000
};

/* Holds the state of one end, and the bytes that are on their way to it. */
struct side {
    struct sim_end *end;
    struct side *peer;
    struct link link;
    ucontext_t context;
    micros clock;
    /* The end waits for input until this time. It is 0 outside a read. */
    micros waits_until;
    bool write_blocked, done, closes;
    unsigned spins;

    /* The wire finishes carrying this end's last byte at this time. */
    int64_t wire_free_ns;
    /*
     * The driver's output queue would be empty at this time if nothing stalled.
     */
    micros queue_empty_at;
    micros stalled_until;
    uint64_t random;

    /* These index the ring buffer of incoming bytes and their arrival times. */
    uint32_t head, tail;
    micros arrivals[QUEUE_SIZE];
    uint8_t bytes[QUEUE_SIZE];
    _Alignas(16) char stack[STACK_SIZE];
};

/* The state is global because makecontext() cannot pass a pointer. */
static struct {
    const struct model *model;
    struct sim_result *result;
    micros hangup_at;
    ucontext_t caller;
    struct side sides[2];
} sim;

static void switch_to(ucontext_t *from, const ucontext_t *to)
{
    if (swapcontext(from, to) != 0)
        die("sim: swapcontext failed");
}

static uint32_t queued(const struct side *side)
{
    return side->tail - side->head;
}

/*
 * Returns the earliest time at which the peer could write, provided that this
 * end sends it nothing first.
 */
static micros earliest_write_time(const struct side *peer)
{
    if (peer->done)
        return FOREVER;
    return peer->waits_until > 0 && queued(peer) == 0 ? peer->waits_until
                                                      : peer->clock;
}

static enum link_status sim_read(void *context, uint8_t *bytes, size_t capacity,
                                 size_t *moved, micros deadline)
{
    struct side *side = context;
    struct side *peer = side->peer;
    const micros until = later(side->clock, earlier(deadline, sim.hangup_at));

    if (capacity == 0) {
        side->clock = until;
        return LINK_TIMEOUT;
    }
    side->spins = until == side->clock ? side->spins + 1 : 0;
    if (side->clock > SIM_EPOCH + sim.model->limit || side->spins > SPINS_MAX) {
        sim.result->runaway = true;
        return LINK_FAILED;
    }
    side->waits_until = until;
    while (queued(side) == 0 && earliest_write_time(peer) < until)
        switch_to(&side->context, &peer->context);
    side->waits_until = 0;

    if (queued(side) > 0 && side->arrivals[side->head % QUEUE_SIZE] <= until) {
        side->clock =
            later(side->clock, side->arrivals[side->head % QUEUE_SIZE]);
        for (*moved = 0;
             *moved < capacity && queued(side) > 0 &&
             side->arrivals[side->head % QUEUE_SIZE] <= side->clock;)
            bytes[(*moved)++] = side->bytes[side->head++ % QUEUE_SIZE];
        return LINK_OK;
    }
    const micros closed_at = peer->done && peer->closes && queued(side) == 0
                                 ? earlier(peer->clock, sim.hangup_at)
                                 : sim.hangup_at;

    side->clock = later(side->clock, earlier(until, closed_at));
    return closed_at <= until ? LINK_CLOSED : LINK_TIMEOUT;
}

static void enqueue(struct side *to, uint8_t byte, micros arrival)
{
    if (arrival >= sim.hangup_at || queued(to) == QUEUE_SIZE)
        return;
    to->arrivals[to->tail % QUEUE_SIZE] = arrival;
    to->bytes[to->tail++ % QUEUE_SIZE] = byte;
}

static bool one_in(struct side *side, uint32_t chance)
{
    return chance != 0 && random_below(&side->random, chance) == 0;
}

/* Puts one byte on the wire, and queues it with its time of arrival. */
static void transmit(struct side *side, uint8_t byte, int64_t byte_nanos)
{
    const struct model *model = sim.model;

    side->wire_free_ns =
        later(side->wire_free_ns, side->clock * NANOS) + byte_nanos;
    const micros sent = (side->wire_free_ns + NANOS - 1) / NANOS;

    const bool uses_reply_stalls =
        side == &sim.sides[1] && model->reply_stalls != 0;

    if (one_in(side, uses_reply_stalls ? model->reply_stalls : model->stalls))
        side->stalled_until =
            later(side->stalled_until,
                  sent + (micros)random_below(&side->random,
                                              (uint64_t)model->stall_max));
    /* After a stall, the delayed bytes follow at the line's normal rate. */
    side->wire_free_ns = later(side->wire_free_ns, side->stalled_until * NANOS);
    micros arrival = later(sent, side->stalled_until) + model->latency;

    if (model->burst > 0)
        arrival += model->burst - arrival % model->burst;
    enqueue(side->peer, byte, arrival);
    if (model->echo && !(model->end_1_drops_echo && side == &sim.sides[1]))
        enqueue(side, byte, sent);
}

/*
 * Returns whether a planned fault or random noise damages the byte at `spot`,
 * and if so describes the damage in *fault.
 */
static bool find_hit(struct side *side, struct spot spot, struct fault *fault)
{
    static const uint8_t controls[] = {SOH, STX, EOT, ACK, NAK, CAN, 'C'};
    const struct model *model = sim.model;

    for (size_t i = 0; i < model->fault_count; i++) {
        *fault = model->faults[i];
        if (fault->spot.end == spot.end &&
            fault->spot.position == spot.position)
            return true;
    }
    if (!one_in(side, model->noise))
        return false;
    fault->hit = random_hit(&side->random, &fault->value);
    if (one_in(side, model->forgery)) {
        fault->hit = fault->hit == HIT_INSERT ? HIT_INSERT : HIT_REPLACE;
        fault->value = controls[random_below(&side->random, COUNT(controls))];
    }
    return true;
}

static void send_byte(struct side *side, uint8_t byte, bool marked,
                      int64_t byte_nanos)
{
    struct sim_result *result = sim.result;
    const struct spot spot = {(int)(side - sim.sides), side->end->written++};
    uint8_t out[2] = {byte};
    unsigned count = 1;
    struct fault fault;

    if (marked && result->mark_count < SIM_MARKS_MAX)
        result->marks[result->mark_count++] = spot;
    if (find_hit(side, spot, &fault)) {
        count = apply_hit(fault.hit, fault.value, byte, out);
        if (fault.hit == HIT_STALL)
            side->stalled_until =
                later(side->wire_free_ns / NANOS, side->clock) +
                fault.value * SECOND / 10;
        result->hits++;
        result->last_byte_hit = byte;
        result->forged_acks += spot.end == 1 && count > 0 && out[0] == ACK;
    }
    for (unsigned i = 0; i < count; i++)
        transmit(side, out[i], byte_nanos);
    if (count == 0)
        side->wire_free_ns =
            later(side->wire_free_ns, side->clock * NANOS) + byte_nanos;
}

static enum link_status sim_write(void *context, const uint8_t *bytes,
                                  size_t length, size_t *moved, micros deadline)
{
    struct side *side = context;
    struct side *peer = side->peer;
    const int64_t byte_nanos = 10 * SECOND * NANOS / sim.model->baud;

    if (side->clock >= sim.hangup_at)
        return LINK_CLOSED;
    side->write_blocked = true;
    while (queued(peer) > QUEUE_SIZE / 2 && !peer->done && !peer->write_blocked)
        switch_to(&side->context, &peer->context);
    side->write_blocked = false;
    if (queued(peer) > QUEUE_SIZE / 2 && !peer->done) {
        side->clock = later(side->clock, deadline);
        return LINK_TIMEOUT;
    }
    for (size_t i = 0; i < length; i++)
        send_byte(side, bytes[i], i < BLOCK_HEAD || i + 2 >= length,
                  byte_nanos);
    side->queue_empty_at = later(side->queue_empty_at, side->clock) +
                           wire_time(sim.model->baud, length);
    if (side->link.close_output == NULL)
        side->clock =
            later(side->clock, side->queue_empty_at -
                                   wire_time(sim.model->baud, DRIVER_QUEUE));
    *moved = length;
    return LINK_OK;
}

/*
 * Pretends to close the output. The other end does not notice, because a script
 * decides for itself when to close the line.
 */
static bool sim_close_output(void *context)
{
    (void)context;
    return true;
}

static micros sim_now(void *context)
{
    return ((const struct side *)context)->clock;
}

static void enter(int index)
{
    struct side *side = &sim.sides[index];

    side->closes = side->end->run(side->end->context, &side->link);
    side->done = true;
    side->end->finished = side->clock - SIM_EPOCH;
    switch_to(&side->context,
              side->peer->done ? &sim.caller : &side->peer->context);
}

static void prepare(int index, struct sim_end *end)
{
    struct side *side = &sim.sides[index];

    side->end = end;
    side->peer = &sim.sides[1 - index];
    side->link =
        (struct link){.context = side,
                      .baud = sim.model->baud_hidden ? 0 : sim.model->baud,
                      .read = sim_read,
                      .write = sim_write,
                      .now = sim_now};
    if (sim.model->is_socket && index == 0)
        side->link.close_output = sim_close_output;
    if (sim.model->nominal_baud != 0)
        side->link.baud = sim.model->nominal_baud;
    side->clock = SIM_EPOCH + end->delay;
    side->waits_until = side->wire_free_ns = side->stalled_until = 0;
    side->queue_empty_at = 0;
    side->write_blocked = side->done = false;
    side->head = side->tail = side->spins = 0;
    side->random = sim.model->seed * 2 + (unsigned)index;
    end->written = 0;
    if (getcontext(&side->context) != 0)
        die("sim: getcontext failed");
    side->context.uc_stack.ss_sp = side->stack;
    side->context.uc_stack.ss_size = sizeof side->stack;
    makecontext(&side->context, (void (*)(void))enter, 1, index);
}

void sim_run(const struct model *model, struct sim_end ends[2],
             struct sim_result *result)
{
    sim.model = model;
    sim.result = result;
    sim.hangup_at = model->hangup > 0 ? SIM_EPOCH + model->hangup : 2 * FOREVER;
    result->runaway = false;
    result->hits = result->forged_acks = 0;
    result->mark_count = 0;
    prepare(0, &ends[0]);
    prepare(1, &ends[1]);
    switch_to(&sim.caller, &sim.sides[0].context);
    for (int i = 0; i < 2; i++)
        ends[i].unread = queued(&sim.sides[i]);
}
