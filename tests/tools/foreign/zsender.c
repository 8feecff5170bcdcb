/* Simulates a ZMODEM sender of one file, with the habits of its profile. */
#include <stdio.h>

#include "foreign/zwire.h"

enum phase {
    STREAMING,
    AWAITING_ZACK,
    AWAITING_ZRINIT,
    CONFIRMED,
    LEFT
};

struct state {
    struct device *device;
    const struct zmodem_habits *habits;
    struct zwire wire;
    size_t size, position;
    bool in_frame;
    /* The sender has obeyed a ZRPOS, and has had no ZACK or ZRPOS since. */
    bool recovering;
    unsigned errors;
};

static micros read_timeout(const struct state *state, enum phase phase)
{
    if (phase == STREAMING)
        return 0;
    if (phase == AWAITING_ZACK && state->habits->repeats_after > 0)
        return state->habits->repeats_after;
    return state->habits->leaves_after > 0 ? state->habits->leaves_after
                                           : 60 * SECOND;
}

static void send_zdata(struct state *state)
{
    zwire_binary_header(&state->wire, ZDATA, state->position);
    state->in_frame = true;
}

static enum phase send_zeof(struct state *state)
{
    zwire_binary_header(&state->wire, ZEOF, state->position);
    state->in_frame = false;
    return AWAITING_ZRINIT;
}

static enum phase send_subpacket(struct state *state, size_t most, bool waits)
{
    const size_t left = state->size - state->position;
    const size_t length = left < most ? left : most;
    const enum frame_end end = waits ? ZCRCW : length < most ? ZCRCE : ZCRCG;

    if (!state->in_frame)
        send_zdata(state);
    zwire_subpacket(&state->wire, state->device->file + state->position, length,
                    end);
    state->position += length;
    state->in_frame = end == ZCRCG;
    if (end == ZCRCE)
        return send_zeof(state);
    return waits ? AWAITING_ZACK : STREAMING;
}

static enum phase take_zrpos(struct state *state, size_t position)
{
    const struct zmodem_habits *habits = state->habits;
    const bool again = state->recovering;

    if (habits->cannot_rewind || ++state->errors > DEVICE_ERRORS_MAX ||
        position + (habits->dies_at_end ? 1 : 0) > state->size)
        return LEFT;
    if (habits->wants_silence > 0)
        device_purge(state->device, habits->wants_silence);
    state->position = position;
    state->recovering = !again;
    if (habits->first_answer_damaged && state->errors == 1) {
        device_print(state->device, "*\030C\n?damage?");
        state->in_frame = true;
    } else {
        send_zdata(state);
    }
    if (position == state->size && habits->sends_bare_zeof)
        return send_zeof(state);
    if (habits->seeks_at_zack)
        return again ? STREAMING : send_subpacket(state, 0, true);
    return habits->waits_after_zrpos
               ? send_subpacket(state, habits->subpacket, true)
               : STREAMING;
}

static enum phase take_silence(struct state *state, enum phase phase)
{
    if (phase != AWAITING_ZACK || state->habits->repeats_after == 0 ||
        ++state->errors > DEVICE_ERRORS_MAX)
        return phase == STREAMING ? phase : LEFT;
    zwire_subpacket(&state->wire, state->device->file, 0, ZCRCW);
    return phase;
}

static enum phase take_header(struct state *state, enum phase phase,
                              struct header header)
{
    switch (header.type) {
    case ZRPOS:
        return take_zrpos(state, header.value);
    case ZACK:
        state->recovering = false;
        if (state->habits->seeks_at_zack && header.value <= state->size)
            state->position = header.value;
        return phase == AWAITING_ZACK && header.value == state->position
                   ? STREAMING
                   : phase;
    case ZRINIT:
        return phase == AWAITING_ZRINIT ? CONFIRMED : phase;
    case ZNAK:
        return phase == AWAITING_ZRINIT ? send_zeof(state) : phase;
    case GOT_NOTHING:
        return take_silence(state, phase);
    case GOT_CANCEL:
        return LEFT;
    default:
        return phase;
    }
}

static bool send_data(struct state *state)
{
    enum phase phase = STREAMING;

    while (phase != CONFIRMED && phase != LEFT) {
        if (phase == STREAMING)
            phase = send_subpacket(state, state->habits->subpacket, false);
        if (phase == STREAMING && state->habits->is_deaf_until_zeof)
            continue;
        phase = take_header(
            state, phase,
            zwire_read_header(&state->wire, read_timeout(state, phase)));
    }
    return phase == CONFIRMED;
}

static bool offer(struct state *state)
{
    char text[DATA_SMALL];
    const int length = snprintf(text, sizeof text, "a%c%zu", '\0', state->size);

    for (unsigned tries = 0; tries < DEVICE_ERRORS_MAX; tries++) {
        const struct header header =
            zwire_read_header(&state->wire, 60 * SECOND);

        if (header.type == ZRPOS || header.type == GOT_CANCEL)
            return header.type == ZRPOS;
        if (header.type == GOT_DAMAGE)
            continue;
        zwire_binary_header(&state->wire, ZFILE, 0);
        zwire_subpacket(&state->wire, (const uint8_t *)text, (size_t)length + 1,
                        ZCRCW);
    }
    return false;
}

bool device_zsend(void *device, const struct link *link)
{
    struct state state = {.device = device, .wire = {.device = device}};

    state.habits = &state.device->profile->zmodem;
    state.size = (size_t)state.device->profile->size;
    state.device->link = link;
    state.device->finished = offer(&state) && send_data(&state);
    for (unsigned tries = 0; state.device->finished && tries < 3; tries++) {
        zwire_hex_header(&state.wire, ZFIN, 0);
        if (zwire_read_header(&state.wire, 10 * SECOND).type == ZFIN) {
            device_print(device, "OO");
            break;
        }
    }
    return false;
}
