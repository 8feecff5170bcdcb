/*
 * Simulates an XMODEM or YMODEM receiver with the habits of its profile. Like
 * most firmware, it reads one byte at a time and trusts what it reads.
 */
#include <stdlib.h>
#include <string.h>

#include "foreign/device.h"

enum {
    QUOTED_BYTES = 24
};

enum input {
    GOT_NONE,
    GOT_BAD,
    GOT_GOOD,
    GOT_EOT,
    GOT_CANCEL
};

struct state {
    struct device *device;
    const struct receiver_habits *habits;
    uint8_t block[BLOCK_MAX];
    uint8_t expected;
    bool header_due, begun, eot_refused;
    bool last_reply_was_ack, forgot;
    /* SILENCE_FORGETS would discard this many bytes of the last block. */
    size_t unsaved;
    size_t declared; /* The YMODEM header gave this file size. */
    unsigned errors, acks, copies;
};

static const char *prompt(const struct receiver_habits *habits)
{
    if (habits->prompt != NULL)
        return habits->prompt;
    return habits->checksum ? "\025" : "C";
}

static micros first_byte_wait(const struct state *state)
{
    const struct receiver_habits *habits = state->habits;

    if (state->device->took_eot && habits->closing_prompt_delay > 0)
        return habits->closing_prompt_delay;
    return habits->block_wait > 0 ? habits->block_wait : 10 * SECOND;
}

static enum input read_input(struct state *state)
{
    const struct receiver_habits *habits = state->habits;
    const enum check check = habits->checksum ? CHECK_SUM : CHECK_CRC;
    const micros gap = habits->byte_wait > 0 ? habits->byte_wait : SECOND;
    int byte = device_read(state->device, first_byte_wait(state));

    /* A 0x04 normally counts as EOT only if no junk has come before it. */
    if (byte == EOT && (habits->eot_quiet == 0 ||
                        device_read(state->device, habits->eot_quiet) < 0))
        return GOT_EOT;
    while (habits->skips_junk && byte != SILENCE && byte != SOH &&
           byte != STX) {
        byte = device_read(state->device, first_byte_wait(state));
        if (byte == EOT && habits->finds_eot_in_junk)
            return GOT_EOT;
    }
    if (byte == SILENCE)
        return GOT_NONE;
    state->unsaved = 0;
    if (byte == CAN && device_read(state->device, gap) == CAN)
        return GOT_CANCEL;
    if (block_data_size(byte) == 0 || (byte == STX && habits->knows_no_stx))
        return GOT_BAD;
    const size_t length = block_length(block_data_size(byte), check);

    state->block[0] = (uint8_t)byte;
    for (size_t i = 1; i < length; i++) {
        byte = device_read(state->device, gap);
        if (byte == SILENCE)
            return GOT_BAD;
        state->block[i] = (uint8_t)byte;
    }
    if (state->copies++ < habits->first_copies_damaged)
        return GOT_BAD;
    if (state->copies == habits->interrupted_copy) {
        device_print(state->device,
                     "[   12.500000] ttyS0: 1 input overrun(s) near ");
        device_print_data(state->device, state->block + BLOCK_HEAD,
                          QUOTED_BYTES);
        return GOT_BAD;
    }
    return block_valid(state->block, length, check) ? GOT_GOOD : GOT_BAD;
}

static void erase(const struct state *state)
{
    const struct receiver_habits *habits = state->habits;

    if (habits->before_erase.sent)
        device_put(state->device, habits->before_erase.byte);
    device_sleep(state->device, habits->erase_time);
    if (habits->after_erase.sent)
        device_put(state->device, habits->after_erase.byte);
}

static void purge(const struct state *state)
{
    const struct receiver_habits *habits = state->habits;

    if (habits->purge_max == 0)
        device_purge(state->device, habits->purge);
    for (unsigned i = 0; i < habits->purge_max; i++)
        if (device_read(state->device, habits->purge) == SILENCE)
            break;
}

static void acknowledge(struct state *state)
{
    const struct receiver_habits *habits = state->habits;

    const bool erases = state->acks++ == habits->erase_at;
    const micros busy = erases ? habits->erase_time : habits->write_time;

    if (erases)
        erase(state);
    else
        device_sleep(state->device, habits->write_time);
    device_print(state->device, habits->log);
    if (!habits->stream && state->acks != habits->lost_ack)
        device_put(state->device, ACK);
    device_print(state->device, habits->log_after_ack);
    if (habits->times_out_in_write && busy >= habits->block_wait)
        device_put(state->device, NAK);
    state->begun = state->last_reply_was_ack = true;
    state->errors = 0;
}

/*
 * This function and the take_ functions below return false if the receiver
 * exits.
 */
static bool refuse(struct state *state, bool timed_out)
{
    const struct receiver_habits *habits = state->habits;
    const char *refusal = habits->refusal != NULL ? habits->refusal : "\025";

    state->errors += timed_out || !habits->never_gives_up ? 1 : 0;
    if (state->errors ==
        (habits->errors_max > 0 ? habits->errors_max : DEVICE_ERRORS_MAX)) {
        device_print(state->device, "\030\030\030");
        return false;
    }
    purge(state);
    if (timed_out && (!state->begun || state->header_due))
        refusal = prompt(habits);
    else if (*refusal == '\0')
        return false;
    state->device->resent |= timed_out && state->last_reply_was_ack;
    device_print(state->device, refusal);
    for (unsigned i = 0; i < habits->extra_refusals && !timed_out; i++) {
        device_sleep(state->device, habits->refusal_gap);
        device_print(state->device, refusal);
    }
    state->last_reply_was_ack = false;
    return true;
}

static bool take_silence(struct state *state)
{
    const enum on_silence habit = state->habits->on_silence;

    if (state->begun ? habit == SILENCE_LEAVES
                     : state->habits->starts_without_prompt)
        return false;
    if (habit != SILENCE_FORGETS || !state->last_reply_was_ack)
        return refuse(state, true);
    state->device->stored_length -= state->unsaved;
    state->unsaved = 0;
    state->forgot = true;
    device_put(state->device, ACK);
    return ++state->errors < DEVICE_ERRORS_MAX;
}

static bool take_header(struct state *state)
{
    const struct receiver_habits *habits = state->habits;
    const char *name = (const char *)state->block + BLOCK_HEAD;

    if (*name == '\0') {
        if (!habits->ignores_closing_header)
            device_put(state->device, ACK);
        state->device->finished = true;
        return false;
    }
    state->declared = strtoul(name + strlen(name) + 1, NULL, 10);
    state->header_due = false;
    state->expected = 1;
    acknowledge(state);
    if (!habits->no_data_prompt)
        device_print(state->device, prompt(habits));
    return true;
}

static bool take_block(struct state *state)
{
    const enum on_duplicate habit = state->habits->on_duplicate;
    const size_t size = block_data_size(state->block[0]);
    const uint8_t number = state->block[1];
    struct device *device = state->device;

    if (state->header_due)
        return number == 0 ? take_header(state) : refuse(state, false);
    if (number == 0 && habit == DUPLICATE_STORED)
        return true;
    if (number == state->expected && state->eot_refused &&
        state->habits->closes_at_refused_eot) {
        state->expected++;
    } else if (number == state->expected || habit == DUPLICATE_STORED) {
        if (device->stored_length + size > sizeof device->stored)
            return false;
        device->resent |= number != state->expected;
        device->check_fooled |=
            number == state->expected && !state->forgot &&
            !device_block_matches(device, device->stored_length, state->block);
        memcpy(device->stored + device->stored_length,
               state->block + BLOCK_HEAD, size);
        device->stored_length += state->unsaved = size;
        if (state->habits->prints_data)
            device_print_data(device, state->block + BLOCK_HEAD, size);
        state->expected++;
    } else if (number != state->expected - 1 || habit == DUPLICATE_REFUSED) {
        return refuse(state, false);
    } else if (number == 0) {
        return take_header(state);
    }
    acknowledge(state);
    return true;
}

static bool take_eot(struct state *state)
{
    const struct receiver_habits *habits = state->habits;
    struct device *device = state->device;
    const bool has_no_file = habits->closes_at_refused_eot && state->header_due;

    device->ended_short |= device->stored_length < device->profile->size;
    if (habits->on_eot == EOT_REFUSED_ONCE && !state->eot_refused &&
        !has_no_file) {
        device_put(device, NAK);
        state->eot_refused = true;
        return true;
    }
    if (habits->purges_at_eot)
        device_purge(device, habits->purge);
    if (habits->on_eot != EOT_UNANSWERED)
        device_put(device, ACK);
    if (habits->on_eot == EOT_ACKED_TWICE)
        device_put(device, ACK);
    if (device->stored_length > state->declared)
        device->stored_length = state->declared;
    device->finished = !habits->ymodem || habits->takes_one_file;
    state->header_due = device->took_eot = true;
    if (!device->finished && habits->closing_prompt_delay == 0)
        device_print(device, prompt(habits));
    return !device->finished;
}

static bool take_input(struct state *state)
{
    switch (read_input(state)) {
    case GOT_NONE:
        return take_silence(state);
    case GOT_BAD:
        return refuse(state, false);
    case GOT_GOOD:
        return take_block(state);
    case GOT_EOT:
        return take_eot(state);
    default:
        return false;
    }
}

bool device_receive(void *device, const struct link *link)
{
    struct state state = {.device = device, .declared = SIZE_MAX};

    state.habits = &state.device->profile->receiver;
    state.header_due = state.habits->ymodem;
    state.expected = 1;
    state.device->link = link;
    state.device->stored_length = 0;
    state.device->finished = state.device->took_eot = false;
    state.device->resent = state.device->ended_short = false;
    if (state.habits->awaits_command && device_read(device, 10 * SECOND) >= 0)
        device_purge(device, 10 * MILLISECOND);
    device_print(device, state.habits->banner);
    if (state.habits->banner != NULL)
        device_sleep(device, later(state.habits->banner_pause, SECOND));
    if (!state.habits->starts_without_prompt)
        device_print(device, prompt(state.habits));
    while (take_input(&state))
        continue;
    device_print(device, state.habits->farewell);
    return false;
}
