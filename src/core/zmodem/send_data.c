/*
 * Sends the data of one ZMODEM file, from the receiver's first ZRPOS to the
 * ZRINIT that confirms the file. send_window.h explains the window.
 *
 * state         sends         event                             next state
 * BEGIN         ZDATA                                           SEND
 * SEND          subpackets    the file ended with ZCRCE         END
 *                             otherwise                         AWAIT_ZACK
 * AWAIT_ZACK                  no ZACK is needed any more, and
 *                               the file has ended              END
 *                               the frame is open               SEND
 *                               the frame is closed             BEGIN
 *                             a timeout, and
 *                               3 ASKs have had no effect after
 *                                 the last byte of a stream     END
 *                               the line is lossy, the frame is
 *                                 closed, or the file has ended ASK
 *                               no ZACK has ever come           SEND
 *                               4 NUDGEs have failed            ASK
 *                               otherwise                       NUDGE
 *                             an echo of the data               HOLD
 * NUDGE         empty ZCRCQ                                     AWAIT_ZACK
 * ASK           empty frame                                     AWAIT_ZACK
 * END           ZEOF                                            AWAIT_ZRINIT
 * AWAIT_ZRINIT                ZRINIT                            DONE
 *                             damage: send ZNAK                 AWAIT_ZRINIT
 *                             ZNAK or a timeout                 END
 *                             an echo of the data               HOLD
 * HOLD                        a valid reply                     as before
 *                             a timeout                         DONE
 * PAUSE                       XON or a timeout                  as before
 *
 * After an XOFF, PAUSE is entered in place of BEGIN, SEND, NUDGE, ASK or END.
 * If it replaced NUDGE or ASK, it returns to AWAIT_ZACK.
 *
 * An echo of the data leads to HOLD because a console may have taken the
 * receiver's place. If no ZACK has been requested for the latest data, NUDGE
 * comes first.
 *
 * In every state that reads, ZRPOS leads to BEGIN at its position, though a
 * ZRPOS that may be a duplicate is obeyed only after a timeout. ZSKIP, ZRINIT
 * and ZFIN lead to DONE. ZRINIT is a failure before the first ZEOF, and ZFIN is
 * always a failure. So is a silence that outlasts all the retries.
 *
 * mbzm and qodem append whatever arrives, regardless of the position in ZDATA.
 * Data is therefore retransmitted only when a ZRPOS asks for it.
 */
#include "core/zmodem/send_flight.h"
#include "core/zmodem/zmodem.h"

/* On a lossy line, a ZACK is allowed two round trips plus this margin. */
#define REPLY_MARGIN (100 * MILLISECOND)
/* The wait for the first ZACK is short, as a receiver may ignore ZCRCQ. */
#define FIRST_ZACK_WAIT (2 * SECOND)

enum {
    BACKOFFS_MAX = 4,
    /* After this many empty frames have had no effect, ask() forces a ZRPOS. */
    ASKS_BEFORE_FORCING = 2,
    /*
     * nudge() is tried first, because zmodem.js accepts an empty subpacket but
     * fails at the new ZDATA that ask() sends.
     */
    NUDGES_BEFORE_ASKING = 4,
    /* After one write, the search for a header may be repeated this often. */
    SEARCHES_MAX = 256
};

static void flush(struct flight *flight)
{
    zsend_flush(flight->sender);
    flight->waiting_since = stream_now(flight->sender->stream);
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
        return flight_stop(flight, RESULT_FILE_FAILED);
    data_echo_keep_last(&sender->stream->data_echo, 0);
    zsend_binary_header(sender, ZDATA, (uint32_t)flight->position);
    flight->in_frame = true;
    flight->frame_start = flight->zack_requested = flight->position;
    return SEND;
}

static bool window_is_full(const struct flight *flight)
{
    const struct zsender *sender = flight->sender;

    return sender->segment_size == 0 && !sender->windowless &&
           flight->position >= flight->acked + window_size(&sender->window);
}

/* Chooses the end byte of the subpacket that ends at flight->position. */
static enum frame_end choose_end(const struct flight *flight)
{
    const struct zsender *sender = flight->sender;

    if (sender->segment_size > 0) {
        const bool full = flight->position + sender->window.packet_size >
                          flight->frame_start + sender->segment_size;

        return full || flight->file_ended ? ZCRCW : ZCRCG;
    }
    /*
     * On a lossy line we wait for a last ZACK, so that our ZEOF does not cross
     * a ZRPOS.
     */
    if (flight->file_ended)
        return sender->window.lossy ? ZCRCQ : ZCRCE;
    /*
     * The first subpacket of a frame always requests a ZACK, which measures the
     * round trip and cancels a held ZRPOS that was stale.
     */
    return flight->zack_requested == flight->frame_start ||
                   window_is_full(flight) ||
                   flight->position - flight->zack_requested >=
                       window_ack_interval(&sender->window)
               ? ZCRCQ
               : ZCRCG;
}

/* Reads and queues the next subpacket. Returns false if the read fails. */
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
        flight->zack_requested = flight->position;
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
        flight_note_progress(flight);
    }
    return true;
}

static bool needs_zack(const struct flight *flight)
{
    return flight->in_frame && !flight->file_ended
               ? window_is_full(flight)
               : flight->acked != flight->position;
}

/*
 * Returns whether another subpacket may join the same write. No reply is read
 * during a write, so only a fast line gets long writes.
 */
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
            return flight_stop(flight, RESULT_FILE_FAILED);
        if (flight->position > ZMODEM_SIZE_MAX)
            return flight_stop(flight, RESULT_TOO_LARGE);
    } while (may_add_to_write(flight));
    flush(flight);
    stream_mark(sender->stream);
    if (end == ZCRCE)
        return END;
    struct header header = zread_header(&sender->reader, 0);

    /* Text must not pile up unread, or an echo would be noticed late. */
    for (unsigned i = 0; i < SEARCHES_MAX && header.type == GOT_NOTHING &&
                         stream_holds_input(sender->stream);
         i++)
        header = zread_header(&sender->reader, 0);
    return flight_take_header(flight, header, AWAIT_ZACK);
}

/*
 * Returns how long the queued data may take to reach the receiver. If the baud
 * rate is unknown, the measured rate is used. A stall makes that rate seem far
 * too low, so the result is then limited to the timeout.
 */
static micros drain_time(const struct flight *flight)
{
    const struct stream *stream = flight->sender->stream;
    const struct window *window = &flight->sender->window;
    const micros queued = earlier((micros)flight->queued, STREAM_QUEUE_MAX);

    if (stream->link->baud > 0)
        return wire_time(stream->link->baud, (size_t)queued);
    return earlier(window->last_round_trip * queued /
                       (micros)window->last_round_trip_bytes,
                   stream->settings->timeout);
}

/*
 * Returns the time at which the wait for a reply ends. The wait is normally
 * long enough for the receiver's own timeout to expire first. It is shorter if
 * the line is lossy and `may_shorten` is set, and for the first ZACK.
 */
static micros reply_deadline(const struct flight *flight, bool may_shorten)
{
    const struct stream *stream = flight->sender->stream;
    const struct window *window = &flight->sender->window;
    /* The shortened wait grows fourfold with each timeout in a row. */
    const micros backoff = (micros)1
                           << 2 * earlier(flight->silences, BACKOFFS_MAX);
    micros wait = reply_wait(stream->settings);

    if (may_shorten && window->lossy && !stream->settings->relaxed)
        wait = earlier(wait,
                       (2 * window->last_round_trip + REPLY_MARGIN) * backoff);
    else if (flight->in_frame && window->shortest_round_trip == 0 &&
             window->window_max == 0)
        wait = earlier(wait, FIRST_ZACK_WAIT);
    return flight->waiting_since + drain_time(flight) + wait;
}

/*
 * Handles a timeout. Returns `then`, unless it is time to give up, or a held
 * ZRPOS must now be obeyed.
 */
static enum state take_silence(struct flight *flight, enum state then)
{
    if (stream_now(flight->sender->stream) >= flight->give_up_at)
        return flight_stop(flight, RESULT_SILENCE);
    return flight->zrpos_held ? flight_go_back(flight) : then;
}

static bool is_echoed(const struct flight *flight)
{
    return flight->sender->stream->data_echo.is_suspected;
}

static enum state hold_in(struct flight *flight, enum state state)
{
    flight->return_state = state;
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
        return flight_stop(flight, RESULT_RECEIVER_GONE);
    return flight_take_header(flight, zread_header(&sender->reader, deadline),
                              flight->return_state);
}

/* Asks for a ZACK without sending any data, and without a new header. */
static enum state nudge(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    flight->in_frame = sender->segment_size == 0;
    zsend_subpacket(sender, 0, flight->in_frame ? ZCRCQ : ZCRCW,
                    flight->position);
    flight->zack_requested = flight->position;
    flight->nudges++;
    flush(flight);
    return AWAIT_ZACK;
}

static enum state await_zack(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    if (is_echoed(flight))
        return flight->in_frame && flight->zack_requested < flight->position
                   ? NUDGE
                   : hold_in(flight, AWAIT_ZACK);
    if (!needs_zack(flight)) {
        if (flight->file_ended)
            return END;
        return flight->in_frame ? SEND : BEGIN;
    }
    const micros deadline = reply_deadline(flight, true);

    if (stream_now(sender->stream) < deadline)
        return flight_take_header(
            flight, zread_header(&sender->reader, deadline), AWAIT_ZACK);
    /*
     * Once zmrx has the whole file, it replies only to ZEOF. Sending ZEOF now
     * is safe, because on a clean line a receiver that takes a stream also gets
     * ZEOF without having sent a last ZACK.
     */
    if (flight->file_ended && sender->segment_size == 0 &&
        flight->silences > ASKS_BEFORE_FORCING)
        return take_silence(flight, END);
    if (sender->window.lossy || !flight->in_frame || flight->file_ended)
        return take_silence(flight, ASK);
    /*
     * Either the receiver is busy, or it has gone and a console would read
     * whatever we sent. No more data is sent in either case.
     */
    if (sender->zack_heard)
        return take_silence(
            flight, flight->nudges < NUDGES_BEFORE_ASKING ? NUDGE : ASK);
    /*
     * The receiver may be ignoring ZCRCQ, so we go on without a window. ASK is
     * no use here, because a second ZDATA would make zmodem.js fail.
     */
    sender->windowless = true;
    return take_silence(flight, SEND);
}

/*
 * Asks for the receiver's position by sending an empty frame: a ZDATA and a
 * ZCRCW subpacket without data. A receiver that always appends may reply with a
 * ZACK although it has missed data. Later attempts therefore send the header
 * twice, which corrupts the subpacket and forces a ZRPOS.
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
    flight->announced = flight->position;
    flight->sent_empty_frame = true;
    flush(flight);
    return AWAIT_ZACK;
}

static enum state end(struct flight *flight)
{
    end_frame(flight);
    zsend_binary_header(flight->sender, ZEOF, (uint32_t)flight->position);
    flush(flight);
    flight->announced = flight->position;
    flight->zeof_sent = true;
    return AWAIT_ZRINIT;
}

/*
 * Waits for the ZRINIT that confirms the file. A damaged reply gets ZNAK
 * instead of a second ZEOF, because qodem aborts at a ZEOF between files.
 */
static enum state await_zrinit(struct flight *flight)
{
    struct zsender *sender = flight->sender;
    const micros deadline = reply_deadline(flight, flight->zrpos_held);

    if (is_echoed(flight))
        return hold_in(flight, AWAIT_ZRINIT);
    if (stream_now(sender->stream) >= deadline)
        return take_silence(flight, END);
    const struct header header = zread_header(&sender->reader, deadline);

    if (header.type == ZNAK) {
        flight_note_reply(sender);
        return take_silence(flight, END);
    }
    if (header.type == GOT_DAMAGE && !is_echoed(flight)) {
        zsend_znak(sender);
        zsend_flush(sender);
    }
    return flight_take_header(flight, header, AWAIT_ZRINIT);
}

static enum state pause_until_xon(struct flight *flight)
{
    struct zreader *reader = &flight->sender->reader;

    reader->returns_at_xon = true;
    const struct header header = zread_header(reader, reader->paused_until);

    reader->returns_at_xon = false;
    flight->waiting_since = stream_now(reader->stream);
    return flight_take_header(flight, header, flight->return_state);
}

/* Returns PAUSE if `state` would write during an XOFF, or else `state`. */
static enum state obey_xoff(struct flight *flight, enum state state)
{
    const struct zreader *reader = &flight->sender->reader;

    if (reader->paused_until == 0 ||
        reader->paused_until <= stream_now(reader->stream) ||
        (state != BEGIN && state != SEND && state != NUDGE && state != ASK &&
         state != END))
        return state;
    /* The XOFF explains the timeout that led to NUDGE or ASK. */
    flight->return_state = state == NUDGE || state == ASK ? AWAIT_ZACK : state;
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
                            .announced = position};

    if (position > sender->file.size)
        return RESULT_OUT_OF_STEP;
    if (position > 0)
        stream_notify(stream, (struct event){.kind = EVENT_RESUMED,
                                             .length = (size_t)position});
    flight_note_progress(&flight);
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
