/*
 * Interprets the headers that the receiver sends during a file: how much it has
 * stored, and whether it wants data again.
 */
#include "core/zmodem/send_flight.h"

enum state flight_go_back(struct flight *flight)
{
    struct zsender *sender = flight->sender;

    if (flight->acked > flight->restart) {
        flight->restart = flight->acked;
        flight->resends = 0;
    }
    if (++flight->resends >= sender->stream->settings->retries)
        return flight_stop(flight, RESULT_RETRIES);
    stream_notify(sender->stream,
                  frame_describe_retry(flight->acked, TROUBLE_REFUSED));
    window_note_error(&sender->window);
    flight->position = flight->acked;
    flight->zrpos_held = false;
    flight->silences = 0;
    return BEGIN;
}

/*
 * Returns whether the receiver's position cannot be a boundary between our
 * subpackets. CRC-16 accepts a subpacket that has gained or lost a leading NUL,
 * or has run into the next one. Other receivers store such a subpacket, and
 * only their position reveals the error.
 */
static bool is_misaligned(const struct flight *flight, uint64_t position)
{
    const struct zsender *sender = flight->sender;
    const size_t most = sender->window.packet_max;

    return !sender->encoding.crc32 && position > flight->start &&
           position < flight->furthest && most >= PACKET_MIN &&
           is_power_of_two(most) &&
           (position - flight->start) % PACKET_MIN != 0;
}

/*
 * Returns how much of the file a ZACK confirms. The specification has a ZACK
 * give the end of the subpacket that it acknowledges, but zmrx gives the start.
 * We detect that when a ZACK repeats the position of the receiver's own last
 * ZRPOS. Any receiver may reply to an empty frame with that position, so the
 * detection stops once we have sent such a frame.
 */
static uint64_t acknowledged_by(struct flight *flight, uint64_t position)
{
    flight->zack_names_start |=
        position == flight->restart && !flight->sent_empty_frame;
    if (!flight->zack_names_start || position >= flight->zack_requested)
        return position;
    /*
     * mbzm replies to an empty frame with the start of a subpacket that it has
     * lost, so that ZACK must not confirm the subpacket.
     */
    if (flight->sent_empty_frame && flight->sender->segment_size > 0)
        return position;
    return position + least(flight->zack_requested - position,
                            flight->sender->window.packet_size);
}

/*
 * Handles the position in a ZACK or a ZRPOS. Returns the next state, which is
 * `state` unless the header causes a retransmission or a failure.
 */
static enum state take_position(struct flight *flight, struct header header,
                                enum state state)
{
    struct zsender *sender = flight->sender;

    if (header.value > flight->furthest || is_misaligned(flight, header.value))
        return flight_stop(flight, RESULT_OUT_OF_STEP);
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
        flight_note_progress(flight);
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
    /*
     * One error often brings several ZRPOS headers, and our ZEOF or empty frame
     * may bring another. A ZRPOS that may be such a duplicate is held.
     */
    flight->zrpos_held =
        position == flight->restart || position == flight->announced;
    return flight->zrpos_held ? state : flight_go_back(flight);
}

void flight_note_reply(struct zsender *sender)
{
    data_echo_note_reply(&sender->stream->data_echo);
    sender->znaks = 0;
}

enum state flight_take_header(struct flight *flight, struct header header,
                              enum state state)
{
    const enum result result = zread_result(&flight->sender->reader, header);

    if (result != RESULT_OK)
        return flight_stop(flight, result);
    if (header.type == ZACK || header.type == ZRPOS || header.type == ZRINIT ||
        header.type == ZSKIP || header.type == ZNAK)
        flight_note_reply(flight->sender);
    switch (header.type) {
    case ZSKIP:
        return flight_stop(flight, RESULT_SKIPPED_THERE);
    case ZFIN: /* NuttX sends ZFIN when it gives up. */
        return flight_stop(flight, RESULT_CANCELLED);
    case ZRINIT:
        /*
         * ZRINIT does not name a file, so after our ZEOF a receiver that has
         * restarted also seems to confirm the file.
         */
        return flight_stop(flight,
                           flight->zeof_sent ? RESULT_OK : RESULT_RESTARTED);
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
