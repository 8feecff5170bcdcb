/*
 * Simulates an XMODEM or YMODEM sender with the habits of its profile. Like
 * most firmware, it reads one byte of a reply and acts on it at once.
 */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "foreign/device.h"

#define PROMPT_WAIT (60 * SECOND)

enum {
    ERRORS_AT_END = 20
};

struct state {
    struct device *device;
    const struct sender_habits *habits;
    enum check check;
    uint8_t block[BLOCK_MAX];
};

static int read_reply(const struct state *state)
{
    const micros timeout = state->habits->timeout;

    return device_read(state->device, timeout > 0 ? timeout : 10 * SECOND);
}

static bool await_prompt(struct state *state, bool first)
{
    int byte = 0;

    while (byte != NAK && (byte != 'C' || state->habits->checksum_only)) {
        byte = device_read(state->device, PROMPT_WAIT);
        if (byte == SILENCE)
            return false;
    }
    if (first)
        state->check = byte == NAK ? CHECK_SUM : CHECK_CRC;
    return true;
}

/*
 * Returns the first reply that the sender does not ignore. Unless that is an
 * ACK, *habit says how the sender reacts to it.
 */
static int await_reply(const struct state *state, enum on_request *habit)
{
    const struct sender_habits *habits = state->habits;
    int byte = 0;

    do {
        byte = read_reply(state);
        *habit = habits->on_junk;
        if (byte == NAK)
            *habit = habits->on_nak;
        if (byte == 'C')
            *habit = habits->on_c;
        if (byte == SILENCE)
            *habit = habits->on_silence;
        if (byte == CAN && read_reply(state) == CAN)
            *habit = REQUEST_LEAVES;
    } while (byte != ACK && *habit == REQUEST_IGNORED);
    return byte;
}

static void write_block(struct state *state, uint8_t number, size_t size)
{
    const struct sender_habits *habits = state->habits;
    const size_t length =
        block_add_framing(state->block, number, size, state->check);
    const size_t part = habits->pause_inside > 0 ? length / 2 : length;

    if (habits->flushes)
        device_purge(state->device, 0);
    device_write(state->device, state->block, part);
    device_sleep(state->device, habits->pause_inside);
    device_write(state->device, state->block + part, length - part);
    device_print(state->device, habits->trailer);
}

static bool send_block(struct state *state, uint8_t number, size_t size)
{
    unsigned naks = 0;

    device_sleep(state->device, state->habits->pause_between);
    if (number == 2)
        device_sleep(state->device, state->habits->pause_after_first);
    for (unsigned errors = 0; errors < DEVICE_ERRORS_MAX; errors++) {
        enum on_request habit = REQUEST_RESENDS;

        write_block(state, number, size);
        if (state->habits->closes_without_prompt &&
            state->block[BLOCK_HEAD] == 0 && number == 0)
            return read_reply(state) != CAN;
        const int reply = await_reply(state, &habit);

        if (reply == ACK || habit == REQUEST_LEAVES)
            return reply == ACK;
        state->device->resent = true;
        if (habit == REQUEST_CORRUPTS)
            state->block[BLOCK_HEAD]++;
        naks = reply == NAK ? naks + 1 : 0;
        if (number == 1 && naks > 0 &&
            naks == state->habits->naks_before_checksum)
            state->check = CHECK_SUM;
    }
    return false;
}

static bool send_header(struct state *state, bool closing)
{
    char *data = (char *)state->block + BLOCK_HEAD;

    memset(data, 0, DATA_SMALL);
    if (!closing)
        (void)snprintf(data, DATA_SMALL, "a%c%" PRIu64, '\0',
                       state->device->profile->size);
    if (closing && state->habits->closes_once) {
        write_block(state, 0, DATA_SMALL);
        return true;
    }
    return send_block(state, 0, DATA_SMALL);
}

static bool send_data(struct state *state)
{
    const size_t size = state->habits->large ? DATA_LARGE : DATA_SMALL;
    const size_t total = (size_t)state->device->profile->size;
    const size_t end = total + (state->habits->adds_padding ? 1 : 0);

    for (size_t at = 0; at < end; at += size) {
        memset(state->block + BLOCK_HEAD, CPM_EOF, size);
        memcpy(state->block + BLOCK_HEAD, state->device->file + at,
               total - at < size ? total - at : size);
        if (!send_block(state, (uint8_t)(at / size + 1), size))
            return false;
    }
    return true;
}

static bool send_end(const struct state *state)
{
    const enum sender_end end = state->habits->end;

    device_put(state->device, EOT);
    if (end == END_ONCE_THEN_READS)
        (void)read_reply(state);
    if (end == END_ONCE || end == END_ONCE_THEN_READS)
        return true;
    for (unsigned errors = 0; errors < ERRORS_AT_END; errors++) {
        const int reply = read_reply(state);

        if (end == END_WANTS_NAK_FIRST && reply != (errors == 0 ? NAK : ACK))
            return false;
        if (reply == ACK)
            return true;
        device_put(state->device, EOT);
    }
    return false;
}

static bool send_file(struct state *state)
{
    const struct sender_habits *habits = state->habits;

    if (!await_prompt(state, true))
        return false;
    device_print(state->device, habits->banner);
    if (!habits->ymodem)
        return send_data(state) && send_end(state);
    return send_header(state, false) &&
           (habits->skips_data_prompt || await_prompt(state, false)) &&
           send_data(state) && send_end(state) &&
           (habits->closes_without_prompt || await_prompt(state, false)) &&
           send_header(state, true);
}

bool device_send(void *device, const struct link *link)
{
    struct state state = {.device = device};

    state.habits = &state.device->profile->sender;
    state.device->link = link;
    state.device->resent = false;
    state.device->finished = send_file(&state);
    device_print(device, state.habits->farewell);
    return false;
}
