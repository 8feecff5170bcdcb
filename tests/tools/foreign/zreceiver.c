/* Simulates a ZMODEM receiver of one file, with the habits of its profile. */
#include <string.h>

#include "foreign/zwire.h"

enum {
    PRINTED_MAX = 64
};

struct state {
    struct device *device;
    const struct zmodem_habits *habits;
    struct zwire wire;
    bool in_file;
    unsigned errors, subpackets;
};

static micros read_timeout(const struct state *state)
{
    return (state->habits->has_no_timers ? 200 : 10) * SECOND;
}

static void send_zrinit(const struct state *state)
{
    const struct zmodem_habits *habits = state->habits;
    const size_t flags = (habits->half_duplex ? 0 : CANFDX) | CANOVIO |
                         (habits->crc16 ? 0 : CANFC32);

    zwire_hex_header(&state->wire, ZRINIT, flags << ZF0_SHIFT | habits->buffer);
}

/* Sends ZRPOS within a file, or ZRINIT outside one, and counts an error. */
static void send_request(struct state *state)
{
    state->errors++;
    if (state->in_file)
        zwire_hex_header(&state->wire, ZRPOS, state->device->stored_length);
    else
        send_zrinit(state);
}

static bool has_every_byte(const struct state *state)
{
    return state->device->stored_length == state->device->profile->size;
}

static void print_data(struct state *state)
{
    device_print_data(state->device, state->wire.data,
                      least(state->wire.length, PRINTED_MAX));
    if (++state->subpackets == 2)
        device_sleep(state->device, 14 * SECOND);
}

/*
 * Stores the subpackets of one frame. Returns false if one is damaged or does
 * not fit.
 */
static bool read_frame(struct state *state)
{
    struct device *device = state->device;
    struct zwire *wire = &state->wire;
    int end = ZCRCG;

    while (end == ZCRCG || end == ZCRCQ) {
        end = zwire_read_subpacket(wire, read_timeout(state));
        if (end == 0 ||
            device->stored_length + wire->length > sizeof device->stored)
            return false;
        memcpy(device->stored + device->stored_length, wire->data,
               wire->length);
        device->stored_length += wire->length;
        state->errors = 0;
        if (state->habits->prints_data)
            print_data(state);
        if (end == ZCRCQ || end == ZCRCW)
            zwire_hex_header(wire, ZACK,
                             device->stored_length - (state->habits->acks_start
                                                          ? wire->length
                                                          : 0));
    }
    return true;
}

static void take_data(struct state *state)
{
    const bool valid = read_frame(state);

    if (state->habits->waits_for_one_header ? !has_every_byte(state) : !valid)
        send_request(state);
}

/*
 * Returns whether the habit waits_for_one_header makes the receiver ignore this
 * header. Sends ZNAK if the header is damaged and ZEOF is due.
 */
static bool ignores_header(const struct state *state, struct header header)
{
    if (!state->habits->waits_for_one_header || !state->in_file ||
        header.type == GOT_CANCEL || header.type == GOT_NOTHING)
        return false;
    if (!has_every_byte(state))
        return header.type != ZDATA ||
               header.value != state->device->stored_length;
    if (header.type == GOT_DAMAGE)
        zwire_hex_header(&state->wire, ZNAK, 0);
    return header.type != ZEOF;
}

static void take_zfile(struct state *state)
{
    const bool valid =
        zwire_read_subpacket(&state->wire, read_timeout(state)) != 0;

    if (!valid || (state->in_file && state->habits->skips_repeated_offer)) {
        zwire_hex_header(&state->wire, valid ? ZSKIP : ZNAK, 0);
        return;
    }
    state->in_file = true;
    send_request(state);
}

static void take_zeof(struct state *state, size_t position)
{
    const struct zmodem_habits *habits = state->habits;

    if (position == state->device->stored_length || habits->takes_any_zeof) {
        state->device->finished |= state->in_file;
        state->in_file = false;
        send_zrinit(state);
    } else if (habits->refuses_wrong_zeof) {
        send_request(state);
    }
}

/* Acts on one header. Returns false if the receiver exits. */
static bool take_header(struct state *state, struct header header)
{
    const struct zmodem_habits *habits = state->habits;

    if (habits->aborts_at_repeats &&
        (state->in_file ? header.type == ZFILE
                        : header.type == ZDATA || header.type == ZEOF))
        return false;
    if (ignores_header(state, header))
        return true;
    switch (header.type) {
    case ZFILE:
        take_zfile(state);
        break;
    case ZDATA:
        if (state->in_file &&
            (habits->appends || header.value == state->device->stored_length))
            take_data(state);
        else if (state->in_file)
            send_request(state);
        break;
    case ZEOF:
        take_zeof(state, header.value);
        break;
    case ZFIN:
        zwire_hex_header(&state->wire, ZFIN, 0);
        return false;
    case GOT_CANCEL:
        return false;
    case GOT_DAMAGE:
        if (habits->appends || !state->in_file)
            zwire_hex_header(&state->wire, ZNAK, 0);
        else
            send_request(state);
        break;
    case GOT_NOTHING:
        if (habits->has_no_timers)
            return false;
        if (habits->waits_for_one_header && state->in_file &&
            has_every_byte(state))
            state->errors++;
        else
            send_request(state);
        break;
    default:
        if (header.type == ZRQINIT || !habits->ignores_znak)
            send_request(state);
    }
    return state->errors < DEVICE_ERRORS_MAX;
}

bool device_zreceive(void *device, const struct link *link)
{
    struct state state = {.device = device, .wire = {.device = device}};

    state.habits = &state.device->profile->zmodem;
    state.wire.stray = state.habits->stray;
    state.device->link = link;
    state.device->stored_length = 0;
    state.device->finished = false;
    send_zrinit(&state);
    while (take_header(&state,
                       zwire_read_header(&state.wire, read_timeout(&state))))
        continue;
    return false;
}
