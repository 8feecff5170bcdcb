/*
 * One file's data, from the receiver's first ZRPOS to its ZRINIT.
 *
 * state         action        event                        next state
 * BEGIN         ZDATA                                      SEND
 * SEND          a subpacket   more may follow              SEND
 *                             a ZACK is needed first       AWAIT_ZACK
 *                             the file has ended           END
 * AWAIT_ZACK                  ZACK                         SEND, BEGIN or END
 *                             silence                      ASK
 *                             the same in a clean stream   NUDGE
 *                             the same, with no ZACK ever  SEND, with no window
 *                             the same, often, at the end  END
 * NUDGE         empty ZCRCQ                                AWAIT_ZACK
 * ASK           ZDATA, ZCRCW                               AWAIT_ZACK
 * END           ZEOF                                       AWAIT_ZRINIT
 * AWAIT_ZRINIT                damage: ZNAK                 AWAIT_ZRINIT
 *                             ZNAK or silence              END
 * HOLD                        a reply                      as before
 *                             silence                      DONE
 *
 * After an XOFF, every state that would write first waits in PAUSE, for XON or
 * the timeout.
 *
 * An echo of the data leads to HOLD, as a console may have taken the receiver's
 * place. If no ZACK has been asked for, NUDGE comes first.
 *
 * In every state ZRPOS leads to BEGIN at its position, and ZSKIP to DONE. So
 * does ZRINIT, which is a failure before the first ZEOF. ZFIN is always one.
 *
 * mbzm and qodem append whatever comes, at whatever position ZDATA names. So
 * data goes twice only when a ZRPOS asks for it.
 */
#include "core/zmodem/send.h"
#include "core/zmodem/zmodem.h"

/* On top of the time that a ZACK has been taking, on a line that loses some. */
#define ANSWER_MARGIN (100 * MILLISECOND)
/* For a receiver that may never answer ZCRCQ. */
#define FIRST_ZACK_WAIT (2 * SECOND)

enum {
    BACKOFFS_MAX = 4,
    ASKS_BEFORE_FORCING = 2,
    /* zmodem.js survives a nudge, but not the new ZDATA with which we ask. */
    NUDGES_BEFORE_ASKING = 4,
    /* After one write, the search for a header may be repeated this often. */
    SEARCHES_MAX = 256
};

enum state {
    BEGIN,
    SEND,
    AWAIT_ZACK,
    NUDGE,
    ASK,
    END,
    AWAIT_ZRINIT,
    HOLD,
    PAUSE,
    DONE
};

struct flight {
    struct zsender *sender;
    enum result result; /* once DONE */

    uint64_t start;
    uint64_t frame_start;
    uint64_t position; /* of the next byte to send */
    uint64_t furthest; /* that has been sent */
    uint64_t acked;    /* the receiver is known to have this much */
    uint64_t asked;    /* the last position that a ZACK was asked for */
    uint64_t named;    /* by our last ZEOF or empty frame */
    uint64_t queued;   /* bytes that may be on their way, stale or not */
    bool in_frame;     /* no subpacket has ended the last ZDATA */
    bool file_ended;
    bool zeof_sent;
    bool has_asked; /* We have sent an empty frame, to learn its position. */
    bool zack_names_start; /* See acknowledged_by(). */

    uint64_t restart; /* the furthest position that a ZRPOS has led to */
    unsigned resends; /* since that moved */
    bool zrpos_held;  /* it may be stale, so it is obeyed only after silence */

    unsigned silences;    /* in a row */
    unsigned nudges;      /* This counts those since the last progress. */
    enum state held_in;   /* HOLD and PAUSE return to this state. */
    micros waiting_since; /* our last write, or the last progress */
    micros give_up_at;
};

static enum state stop(struct flight *flight, enum result result)
{
    flight->result = result;
    return DONE;
}

static void note_progress(struct flight *flight)
{
    const struct stream *stream = flight->sender->stream;

    flight->waiting_since = stream_now(stream);
    flight->give_up_at = stream_now(stream) + silence_limit(stream->settings);
}

static void flush(struct flight *flight)
{
    zsend_flush(flight->sender);
    flight->waiting_since = stream_now(flight->sender->stream);
}

/*
 * The frame in progress is left open. If the ZRPOS was stale, the new header
 * then spoils a subpacket, and the receiver names its true position.
 */
static enum state go_back(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    if (flight->acked > flight->restart) {
        flight->restart = flight->acked;
        flight->resends = 0;
    }
    if (++flight->resends >= sender->stream->settings->retries)
        return stop(flight, RESULT_RETRIES);
    stream_notify(sender->stream,
                  frame_describe_retry(flight->acked, TROUBLE_REFUSED));
    window_note_error(&sender->window);
    flight->position = flight->acked;
    flight->zrpos_held = false;
    flight->silences = 0;
    return BEGIN;
}

/*
 * CRC-16 passes a subpacket that has gained or lost a leading NUL, or has run
 * into the next. Other receivers store it, and only their position shows that.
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

/*
 * Returns how much of the file a ZACK vouches for. zmrx names the start of the
 * subpacket that it acknowledges, where the paper says the end. That shows when
 * a ZACK names the position of the receiver's own last ZRPOS. Any receiver may
 * answer an empty frame in that way, so after one the sign counts for nothing.
 */
static uint64_t acknowledged_by(struct flight *flight, uint64_t position)
{
    flight->zack_names_start |=
        position == flight->restart && !flight->has_asked;
    if (!flight->zack_names_start || position >= flight->asked)
        return position;
    /* mbzm answers an empty frame with the start of a subpacket that it lost.
     */
    if (flight->has_asked && flight->sender->segment > 0)
        return position;
    return position +
           least(flight->asked - position, flight->sender->window.packet_size);
}

/* Of a ZACK or a ZRPOS. Returns `state`, unless the header leads elsewhere. */
static enum state take_position(struct flight *flight, struct header header,
                                enum state state)
{
    struct zsender *sender = flight->sender;

    if (header.value > flight->furthest || has_slipped(flight, header.value))
        return stop(flight, RESULT_OUT_OF_STEP);
    const uint64_t position = header.type == ZACK
                                  ? acknowledged_by(flight, header.value)
                                  : header.value;

    sender->windowless = false;
    sender->zack_heard |= header.type == ZACK;
    if (position > flight->acked) {
        data_echo_keep_last(&sender->stream->data_echo,
                            flight->position -
                                least(position, flight->position));
        flight->acked = position;
        flight->silences = flight->nudges = 0;
        flight->zrpos_held = false;
        note_progress(flight);
    }
    if (header.type == ZACK) {
        if (position > flight->frame_start && position <= flight->position)
            flight->queued = flight->position - position;
        window_note_ack(&sender->window, stream_now(sender->stream),
                        flight->acked);
        return state;
    }
    flight->acked = position;
    window_note_damage(&sender->window);
    /* One fault often brings several, and so does each question of ours. */
    flight->zrpos_held =
        position == flight->restart || position == flight->named;
    return flight->zrpos_held ? state : go_back(flight);
}

/* The receiver has shown that it is alive. */
static void note_reply(struct zsender *sender)
{
    data_echo_note_reply(&sender->stream->data_echo);
    sender->znaks = 0;
}

/* Returns `state`, unless the header leads elsewhere. */
static enum state take_header(struct flight *flight, struct header header,
                              enum state state)
{
    const enum result result = zread_result(&flight->sender->reader, header);

    if (result != RESULT_OK)
        return stop(flight, result);
    if (header.type == ZACK || header.type == ZRPOS || header.type == ZRINIT ||
        header.type == ZSKIP || header.type == ZNAK)
        note_reply(flight->sender);
    switch (header.type) {
    case ZSKIP:
        return stop(flight, RESULT_SKIPPED_THERE);
    case ZFIN: /* NuttX says so when it gives up */
        return stop(flight, RESULT_CANCELLED);
    case ZRINIT:
        /* It names no file, so one from a receiver that restarts passes too. */
        return stop(flight, flight->zeof_sent ? RESULT_OK : RESULT_RESTARTED);
    case ZACK:
    case ZRPOS:
        return take_position(flight, header, state);
    case ZNAK:
    case GOT_DAMAGE:
        window_note_damage(&flight->sender->window);
        return state;
    default:
        return state;
    }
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
        return stop(flight, RESULT_FILE_FAILED);
    data_echo_keep_last(&sender->stream->data_echo, 0);
    zsend_binary_header(sender, ZDATA, (uint32_t)flight->position);
    flight->in_frame = true;
    flight->frame_start = flight->asked = flight->position;
    return SEND;
}

static bool window_is_full(const struct flight *flight)
{
    const struct zsender *sender = flight->sender;

    return sender->segment == 0 && !sender->windowless &&
           flight->position >= flight->acked + window_size(&sender->window);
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
    /* After damage, ZEOF waits for the last ZACK, so as to cross no ZRPOS. */
    if (flight->file_ended)
        return sender->window.lossy ? ZCRCQ : ZCRCE;
    /* A frame's first ZACK times the line, and voids a stale ZRPOS. */
    return flight->asked == flight->frame_start || window_is_full(flight) ||
                   flight->position - flight->asked >=
                       window_ack_interval(&sender->window)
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
    flight->queued += got;
    *end = choose_end(flight);
    flight->in_frame = *end == ZCRCG || *end == ZCRCQ;
    if (*end != ZCRCG) {
        flight->asked = flight->position;
        window_note_request(&sender->window, stream_now(sender->stream),
                            flight->position, flight->acked);
    }
    data_echo_note_sent(&sender->stream->data_echo, sender->data, got);
    zsend_subpacket(sender, got, *end, start);
    window_note_sent(&sender->window, got);
    if (flight->position > flight->furthest) {
        stream_notify(sender->stream,
                      (struct event){.kind = EVENT_PROGRESS,
                                     .length = (size_t)(flight->position -
                                                        flight->furthest)});
        flight->furthest = flight->position;
        note_progress(flight);
    }
    return true;
}

static bool needs_zack(const struct flight *flight)
{
    return flight->in_frame && !flight->file_ended
               ? window_is_full(flight)
               : flight->acked != flight->position;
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
            return stop(flight, RESULT_FILE_FAILED);
        if (flight->position > ZMODEM_SIZE_MAX)
            return stop(flight, RESULT_TOO_LARGE);
    } while (may_add_to_write(flight));
    flush(flight);
    stream_mark(sender->stream);
    if (end == ZCRCE)
        return END;
    struct header header = zread_header(&sender->reader, 0);

    /* Text must not pile up unread, or an echo in it would be noticed late. */
    for (unsigned i = 0; i < SEARCHES_MAX && header.type == GOT_NOTHING &&
                         stream_holds_input(sender->stream);
         i++)
        header = zread_header(&sender->reader, 0);
    return take_header(flight, header, AWAIT_ZACK);
}

/* A stall makes the measured rate seem far too low, so that has a limit. */
static micros drain_time(const struct flight *flight)
{
    const struct stream *stream = flight->sender->stream;
    const struct window *window = &flight->sender->window;
    const micros queued = earlier((micros)flight->queued, STREAM_QUEUE_MAX);

    if (stream->link->baud > 0)
        return wire_time(stream->link->baud, (size_t)queued);
    return earlier(window->last_trip * queued / (micros)window->last_trip_bytes,
                   stream->settings->timeout);
}

/*
 * When the receiver counts as silent. Its own timeout comes first, unless the
 * line has been losing answers and `may_hurry`.
 */
static micros silent_at(const struct flight *flight, bool may_hurry)
{
    const struct stream *stream = flight->sender->stream;
    const struct window *window = &flight->sender->window;
    /* Four times as long after each silence in a row. */
    const micros backoff = (micros)1
                           << 2 * earlier(flight->silences, BACKOFFS_MAX);
    micros wait = reply_wait(stream->settings);

    if (may_hurry && window->lossy && !stream->settings->relaxed)
        wait = earlier(wait, (2 * window->last_trip + ANSWER_MARGIN) * backoff);
    else if (flight->in_frame && window->least_trip == 0 &&
             window->window_max == 0)
        wait = earlier(wait, FIRST_ZACK_WAIT);
    return flight->waiting_since + drain_time(flight) + wait;
}

/* Returns `then`, unless a ZRPOS was held or the time is up. */
static enum state take_silence(struct flight *flight, enum state then)
{
    if (stream_now(flight->sender->stream) >= flight->give_up_at)
        return stop(flight, RESULT_SILENCE);
    return flight->zrpos_held ? go_back(flight) : then;
}

static bool is_echoed(const struct flight *flight)
{
    return flight->sender->stream->data_echo.is_suspected;
}

static enum state hold_in(struct flight *flight, enum state state)
{
    flight->held_in = state;
    return HOLD;
}

/* Sends nothing until a reply shows that the receiver is alive after all. */
static enum state hold(struct flight *flight)
{
    struct zsender *sender = flight->sender;
    const struct stream *stream = sender->stream;
    const micros deadline =
        earlier(later(stream->data_echo.last_match_at, stream->drained_at) +
                    reply_wait(stream->settings),
                flight->give_up_at);

    if (stream_now(stream) >= deadline)
        return stop(flight, RESULT_RECEIVER_GONE);
    return take_header(flight, zread_header(&sender->reader, deadline),
                       flight->held_in);
}

/* Asks for a ZACK without sending any data, and without a new header. */
static enum state nudge(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    flight->in_frame = sender->segment == 0;
    zsend_subpacket(sender, 0, flight->in_frame ? ZCRCQ : ZCRCW,
                    flight->position);
    flight->asked = flight->position;
    flight->nudges++;
    flush(flight);
    return AWAIT_ZACK;
}

static enum state await_zack(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    if (is_echoed(flight))
        return flight->in_frame && flight->asked < flight->position
                   ? NUDGE
                   : hold_in(flight, AWAIT_ZACK);
    if (!needs_zack(flight)) {
        if (flight->file_ended)
            return END;
        return flight->in_frame ? SEND : BEGIN;
    }
    const micros deadline = silent_at(flight, true);

    if (stream_now(sender->stream) < deadline)
        return take_header(flight, zread_header(&sender->reader, deadline),
                           AWAIT_ZACK);
    /*
     * Once zmrx has the whole file it answers only ZEOF. A receiver that
     * streams gets ZEOF without a ZACK on a clean line too, so it is safe.
     */
    if (flight->file_ended && sender->segment == 0 &&
        flight->silences > ASKS_BEFORE_FORCING)
        return take_silence(flight, END);
    if (sender->window.lossy || !flight->in_frame || flight->file_ended)
        return take_silence(flight, ASK);
    /* It is busy, or it has gone and a console would read whatever we sent. */
    if (sender->zack_heard)
        return take_silence(
            flight, flight->nudges < NUDGES_BEFORE_ASKING ? NUDGE : ASK);
    /* It may ignore ZCRCQ. A second ZDATA would end zmodem.js. */
    sender->windowless = true;
    return take_silence(flight, SEND);
}

/*
 * An empty frame asks where the receiver is. One that appends may answer with a
 * ZACK, though it has missed data. A spoilt subpacket makes it send ZRPOS.
 */
static enum state ask(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    window_note_damage(&sender->window);
    end_frame(flight);
    zsend_binary_header(sender, ZDATA, (uint32_t)flight->position);
    if (flight->silences++ >= ASKS_BEFORE_FORCING)
        zsend_binary_header(sender, ZDATA, (uint32_t)flight->position);
    zsend_subpacket(sender, 0, ZCRCW, flight->position);
    flight->named = flight->position;
    flight->has_asked = true;
    flush(flight);
    return AWAIT_ZACK;
}

static enum state end(struct flight *flight)
{
    end_frame(flight);
    zsend_binary_header(flight->sender, ZEOF, (uint32_t)flight->position);
    flush(flight);
    flight->named = flight->position;
    flight->zeof_sent = true;
    return AWAIT_ZRINIT;
}

/* qodem aborts at a ZEOF between files, so damage does not repeat it. */
static enum state await_zrinit(struct flight *flight)
{
    struct zsender *sender = flight->sender;
    const micros deadline = silent_at(flight, flight->zrpos_held);

    if (is_echoed(flight))
        return hold_in(flight, AWAIT_ZRINIT);
    if (stream_now(sender->stream) >= deadline)
        return take_silence(flight, END);
    const struct header header = zread_header(&sender->reader, deadline);

    if (header.type == ZNAK) {
        note_reply(sender);
        return take_silence(flight, END);
    }
    if (header.type == GOT_DAMAGE && !is_echoed(flight)) {
        zsend_znak(sender);
        zsend_flush(sender);
    }
    return take_header(flight, header, AWAIT_ZRINIT);
}

static enum state pause_until_xon(struct flight *flight)
{
    struct zreader *reader = &flight->sender->reader;

    reader->returns_at_xon = true;
    const struct header header = zread_header(reader, reader->paused_until);

    reader->returns_at_xon = false;
    flight->waiting_since = stream_now(reader->stream);
    return take_header(flight, header, flight->held_in);
}

/* Returns the state, unless an XOFF means that it must wait. */
static enum state obey_xoff(struct flight *flight, enum state state)
{
    const struct zreader *reader = &flight->sender->reader;

    if (reader->paused_until == 0 ||
        reader->paused_until <= stream_now(reader->stream) ||
        (state != BEGIN && state != SEND && state != NUDGE && state != ASK &&
         state != END))
        return state;
    /* The silence that led to a question is explained by the pause. */
    flight->held_in = state == NUDGE || state == ASK ? AWAIT_ZACK : state;
    return PAUSE;
}

enum result zsend_data(struct zsender *sender, uint64_t position)
{
    static enum state (*const step[])(struct flight *) = {
        [BEGIN] = begin, [SEND] = send, [AWAIT_ZACK] = await_zack,
        [NUDGE] = nudge, [HOLD] = hold, [PAUSE] = pause_until_xon,
        [ASK] = ask,     [END] = end,   [AWAIT_ZRINIT] = await_zrinit};
    struct stream *stream = sender->stream;
    struct flight flight = {.sender = sender,
                            .start = position,
                            .position = position,
                            .acked = position,
                            .restart = position,
                            .furthest = position,
                            .named = position};

    if (position > sender->file.size)
        return RESULT_OUT_OF_STEP;
    if (position > 0)
        stream_notify(stream, (struct event){.kind = EVENT_RESUMED,
                                             .length = (size_t)position});
    note_progress(&flight);
    stream_read_ahead(stream, true);
    for (enum state state = BEGIN; state != DONE;)
        state = step[obey_xoff(&flight, state)](&flight);
    stream_read_ahead(stream, false);
    data_echo_keep_last(&stream->data_echo, 0);
    if (flight.result == RESULT_SKIPPED_THERE)
        end_frame(&flight);
    stream_note_heard(stream);
    return flight.result;
}
