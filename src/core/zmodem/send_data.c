/*
 * One file's data, from the receiver's first ZRPOS to its ZRINIT.
 *
 * state         action       event                     next state
 * BEGIN         ZDATA                                  SEND
 * SEND          a subpacket  the window has room       SEND
 *                            it is full                AWAIT_ROOM
 *                            the receiver's buffer is  AWAIT_ZACK
 *                            the file has ended        END
 * AWAIT_ROOM                 ZACK                      SEND
 *                            silence on a lossy line   BEGIN, at the last ZACK
 *                            silence on a clean one    SEND, with no window
 * AWAIT_ZACK                 ZACK                      BEGIN or END
 *                            silence                   BEGIN, at its ZDATA
 * END           ZEOF                                   AWAIT_ZRINIT
 * AWAIT_ZRINIT               ZRINIT                    DONE
 *                            silence or damage         END
 *
 * In every state, ZRPOS leads to BEGIN at its position, and ZSKIP to DONE.
 * ZRINIT before the first ZEOF is a failure.
 */
#include "core/zmodem/send.h"
#include "core/zmodem/zmodem.h"

/* On top of the time that a ZACK has been taking. */
#define LOSSY_MARGIN (150 * MILLISECOND)
#define FIRST_ACK_WAIT (2 * SECOND)

enum state {
    BEGIN,
    SEND,
    AWAIT_ROOM,
    AWAIT_ZACK,
    END,
    AWAIT_ZRINIT,
    DONE,
    SAME_STATE /* after a header that changes nothing */
};

struct flight {
    struct zsender *sender;
    enum result result; /* once DONE */
    uint64_t start;
    uint64_t position; /* of the next byte to send */
    uint64_t acked;    /* the receiver is known to have this much */
    uint64_t asked;    /* the last position that a ZACK was asked for */
    uint64_t furthest; /* that has been sent */
    bool in_frame;     /* no subpacket has ended the last ZDATA */
    bool file_ended;
    bool zeof_sent;
    bool went_back; /* and no ZACK has yet shown that to be needless */
    uint64_t frame_start;
    micros frame_left_at; /* its ZDATA can have left the wire */

    /* Since `acked` last moved. */
    unsigned requests, silences;
    micros give_up_at;
};

static enum state stop(struct flight *flight, enum result result)
{
    flight->result = result;
    return DONE;
}

static void note_acked(struct flight *flight, uint64_t position)
{
    const struct stream *stream = flight->sender->stream;

    if (position > flight->acked) {
        flight->requests = flight->silences = 0;
        flight->give_up_at =
            stream_now(stream) + silence_limit(stream->settings);
        flight->acked = position;
    }
}

static enum state go_back(struct flight *flight, uint64_t position,
                          enum trouble trouble)
{
    stream_notify(flight->sender->stream,
                  frame_describe_retry(position, trouble));
    window_note_error(&flight->sender->window);
    flight->position = position;
    flight->went_back = true;
    return BEGIN;
}

/*
 * CRC-16 passes a subpacket that has gained or lost a leading NUL, or has run
 * into the next. Only the receiver's position then shows the damage.
 */
static bool has_slipped(const struct flight *flight, uint64_t position)
{
    const struct zsender *sender = flight->sender;
    const size_t most = sender->window.packet_max;

    return !sender->encoding.crc32 && position > flight->start &&
           position < flight->furthest && most >= PACKET_MIN &&
           is_power_of_two(most) &&
           (position - flight->start) % PACKET_MIN != 0;
}

static enum state take_zrpos(struct flight *flight, uint64_t position)
{
    const struct stream *stream = flight->sender->stream;

    /* One fault often brings several, before our answer to the first is out. */
    if (position == flight->frame_start &&
        stream_now(stream) < flight->frame_left_at)
        return SAME_STATE;
    if (position > flight->furthest)
        return stop(flight, RESULT_BEYOND_END);
    note_acked(flight, position);
    if (++flight->requests >= stream->settings->retries)
        return stop(flight, RESULT_RETRIES);
    /* Damage may be why no ZACK came, and without them all would go twice. */
    flight->sender->gives_acks = flight->sender->segment == 0;
    return go_back(flight, position, TROUBLE_REFUSED);
}

/* Acts on a header that means the same in every state. */
static enum state take_header(struct flight *flight, struct header header)
{
    struct zsender *sender = flight->sender;
    const enum result result = zsend_result(sender, header);

    if (result != RESULT_OK)
        return stop(flight, result);
    if (header.type == ZSKIP)
        return stop(flight, RESULT_SKIPPED_THERE);
    /* The receiver has started again, and no longer has the file open. */
    if (header.type == ZRINIT && !flight->zeof_sent)
        return stop(flight, RESULT_RESTARTED);
    if ((header.type == ZRPOS || header.type == ZACK) &&
        has_slipped(flight, header.value))
        return stop(flight, RESULT_OUT_OF_STEP);
    if (header.type == ZRPOS)
        return take_zrpos(flight, header.value);
    if (header.type == ZACK && header.value <= flight->furthest) {
        /* Both copies were acknowledged, so the first was only late. */
        if (flight->went_back && header.value <= flight->acked &&
            sender->stalls < STALLS_MAX) {
            sender->stalls++;
            flight->went_back = false;
        }
        sender->gives_acks |=
            sender->segment == 0 && header.value > flight->acked;
        note_acked(flight, header.value);
        window_note_ack(&sender->window, stream_now(sender->stream),
                        flight->acked);
    }
    return SAME_STATE;
}

static void end_frame(struct flight *flight)
{
    if (flight->in_frame)
        zsend_subpacket(flight->sender, 0, ZCRCE, flight->position);
    flight->in_frame = false;
}

static enum state begin(struct flight *flight)
{
    struct zsender *sender = flight->sender;
    const struct source *source = sender->source;

    if (!source->seek(source->context, flight->position))
        return stop(flight, RESULT_FILE);
    end_frame(flight);
    zsend_header(sender, ZDATA, (uint32_t)flight->position);
    flight->in_frame = true;
    flight->frame_start = flight->asked = flight->position;
    flight->frame_left_at = earlier(sender->stream->drained_at,
                                    stream_now(sender->stream) + SECOND);
    return SEND;
}

static bool window_is_full(const struct flight *flight)
{
    return flight->sender->gives_acks &&
           flight->position >=
               flight->acked + window_size(&flight->sender->window);
}

/* For the subpacket that has brought us to flight.position. */
static enum frame_end choose_end(const struct flight *flight)
{
    const struct zsender *sender = flight->sender;

    if (sender->segment > 0) {
        const bool full = flight->position + sender->window.packet_size >
                          flight->frame_start + sender->segment;

        return full || flight->file_ended ? ZCRCW : ZCRCG;
    }
    if (flight->file_ended)
        return ZCRCE;
    /* The first has nothing queued before it, so its ZACK times the line. */
    return flight->asked == flight->start || window_is_full(flight) ||
                   flight->position - flight->asked >=
                       window_size(&sender->window) / 8
               ? ZCRCQ
               : ZCRCG;
}

/* Returns false if the source has failed. */
static bool queue_subpacket(struct flight *flight, enum frame_end *end)
{
    struct zsender *sender = flight->sender;
    const uint64_t start = flight->position;
    size_t got = 0;

    if (!sender->source->read(sender->source->context, sender->data,
                              sender->window.packet_size, &got))
        return false;
    flight->file_ended = got < sender->window.packet_size;
    flight->position += got;
    *end = choose_end(flight);
    flight->in_frame = *end == ZCRCG || *end == ZCRCQ;
    if (*end != ZCRCG) {
        flight->asked = flight->position;
        window_note_request(&sender->window, stream_now(sender->stream),
                            flight->position, flight->acked);
    }
    zsend_subpacket(sender, got, *end, start);
    window_note_sent(&sender->window, got);
    if (flight->position > flight->furthest) {
        stream_notify(sender->stream,
                      (struct event){.kind = EVENT_PROGRESS,
                                     .length = (size_t)(flight->position -
                                                        flight->furthest)});
        flight->furthest = flight->position;
        flight->give_up_at = stream_now(sender->stream) +
                             silence_limit(sender->stream->settings);
    }
    return true;
}

/* Nothing is heard during a write, so only a fast line gets a long one. */
static bool may_add_to_write(const struct flight *flight)
{
    const struct zsender *sender = flight->sender;

    return flight->in_frame && window_is_fast(&sender->window) &&
           !window_is_full(flight) &&
           sender->stream->settings->block_delay == 0 &&
           sender->out_length + SUBPACKET_WIRE_MAX <= SEND_BUFFER;
}

static enum state send(struct flight *flight)
{
    struct zsender *sender = flight->sender;
    enum frame_end end = ZCRCG;

    do {
        if (!queue_subpacket(flight, &end))
            return stop(flight, RESULT_FILE);
        if (flight->position > ZMODEM_SIZE_MAX)
            return stop(flight, RESULT_TOO_LARGE);
    } while (may_add_to_write(flight));
    zsend_flush(sender);
    stream_mark(sender->stream);
    if (!flight->in_frame)
        return end == ZCRCW ? AWAIT_ZACK : END;
    const enum state state =
        take_header(flight, zread_header(&sender->reader, 0));

    if (state != SAME_STATE)
        return state;
    return window_is_full(flight) ? AWAIT_ROOM : SEND;
}

/* By when all that is in flight should have been answered. */
static micros answer_due(const struct flight *flight)
{
    const struct stream *stream = flight->sender->stream;
    const struct window *window = &flight->sender->window;
    const uint64_t unacked =
        flight->position > flight->acked ? flight->position - flight->acked : 0;
    const size_t queued =
        unacked < HIDDEN_QUEUE_MAX ? (size_t)unacked : HIDDEN_QUEUE_MAX;
    const micros timeout = stream->settings->timeout;
    const micros now = stream_now(stream);

    if (!window->lossy || window->last_trip == 0 || stream->settings->relaxed)
        return now + timeout +
               wire_time(stream->link->baud > 0 ? stream->link->baud
                                                : HIDDEN_BAUD,
                         queued);
    const micros quick = 2 * window->last_trip +
                         wire_time(stream->link->baud, queued) +
                         (LOSSY_MARGIN << flight->sender->stalls);

    return now +
           earlier(backed_off(quick, flight->silences), later(quick, timeout));
}

/*
 * Listens until `done` holds, which leads to `then`, or a header leads
 * elsewhere. Returns SAME_STATE if no answer came, or only a damaged one.
 */
static enum state await(struct flight *flight, micros deadline,
                        bool (*done)(const struct flight *, struct header),
                        enum state then)
{
    struct stream *stream = flight->sender->stream;
    struct header header = {.type = GOT_TIMEOUT};

    /* If haste has not helped, what we send again only lengthens the queue. */
    while (stream_now(stream) < deadline &&
           (flight->silences > 0 ||
            (header.type != GOT_DAMAGE && header.type != ZNAK))) {
        header = zread_header(&flight->sender->reader, deadline);
        const enum state state = take_header(flight, header);

        if (state != SAME_STATE)
            return state;
        if (done(flight, header))
            return then;
    }
    flight->silences++;
    return stream_now(stream) >= flight->give_up_at
               ? stop(flight, RESULT_SILENCE)
               : SAME_STATE;
}

static bool has_room(const struct flight *flight, struct header header)
{
    (void)header;
    return !window_is_full(flight);
}

static bool all_acked(const struct flight *flight, struct header header)
{
    return header.type == ZACK && header.value == flight->position;
}

static bool is_zrinit(const struct flight *flight, struct header header)
{
    (void)flight;
    return header.type == ZRINIT;
}

static enum state await_room(struct flight *flight)
{
    struct zsender *sender = flight->sender;
    const bool never_acked = sender->window.last_trip == 0;
    const micros due =
        never_acked && sender->window.window_max == 0
            ? earlier(answer_due(flight), later(sender->stream->drained_at,
                                                stream_now(sender->stream)) +
                                              FIRST_ACK_WAIT)
            : answer_due(flight);
    const enum state state = await(flight, due, has_room, SEND);

    if (state != SAME_STATE)
        return state;
    if (sender->window.lossy && !never_acked)
        return go_back(flight, flight->acked, TROUBLE_TIMEOUT);
    /* It ignores ZCRCQ, or is busy. Either way a second ZDATA may be fatal. */
    sender->gives_acks = false;
    return SEND;
}

static enum state await_zack(struct flight *flight)
{
    const enum state state = await(flight, answer_due(flight), all_acked,
                                   flight->file_ended ? END : BEGIN);

    return state != SAME_STATE
               ? state
               : go_back(flight, flight->frame_start, TROUBLE_TIMEOUT);
}

static enum state end(struct flight *flight)
{
    zsend_header(flight->sender, ZEOF, (uint32_t)flight->position);
    zsend_flush(flight->sender);
    flight->zeof_sent = true;
    return AWAIT_ZRINIT;
}

/* ZRINIT names no file, so one from a receiver that restarts now passes too. */
static enum state await_zrinit(struct flight *flight)
{
    const enum state state = await(flight, answer_due(flight), is_zrinit, DONE);

    return state != SAME_STATE ? state : END;
}

enum result zsend_data(struct zsender *sender, uint64_t position)
{
    static enum state (*const step[])(struct flight *) = {
        [BEGIN] = begin,
        [SEND] = send,
        [AWAIT_ROOM] = await_room,
        [AWAIT_ZACK] = await_zack,
        [END] = end,
        [AWAIT_ZRINIT] = await_zrinit};
    struct stream *stream = sender->stream;
    struct flight flight = {.sender = sender,
                            .result = RESULT_OK,
                            .start = position,
                            .position = position,
                            .acked = position,
                            .furthest = position,
                            .give_up_at = stream_now(stream) +
                                          silence_limit(stream->settings)};

    if (position > sender->file.size)
        return RESULT_BEYOND_END;
    if (position > 0)
        stream_notify(stream, (struct event){.kind = EVENT_RESUMED,
                                             .length = (size_t)position});
    sender->window.timed_at = 0;
    stream->read_ahead = true;
    for (enum state state = BEGIN; state != DONE;)
        state = step[state](&flight);
    stream->read_ahead = false;
    if (flight.result == RESULT_SKIPPED_THERE)
        end_frame(&flight);
    stream->heard_at = stream_now(stream);
    return flight.result;
}
