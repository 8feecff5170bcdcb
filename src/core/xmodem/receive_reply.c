/* This file sends the receiver's replies, and restarts its timeouts. */
#include "core/xmodem/receive.h"

enum {
    CLOSING_TIMEOUTS = 3
};

void receive_reply(struct receiver *receiver, uint8_t byte)
{
    stream_pause(receiver->stream, receiver->stream->settings->block_delay);
    stream_write_byte(receiver->stream, byte);
}

void receive_restart_timers(struct receiver *receiver)
{
    const struct settings *settings = receiver->stream->settings;
    const micros now = stream_now(receiver->stream);
    micros patience = silence_limit(settings);

    /*
     * PicoMite and sexyz never repeat a closing header that was damaged. Every
     * file is already committed, so give up before the full silence limit.
     */
    if (receiver->attempt.closing_header_damaged)
        patience = earlier(patience, CLOSING_TIMEOUTS * settings->timeout);
    receiver->replied_at = now;
    receiver->measuring_round_trip = true;
    receiver->listen_until = now + waits_for_block(&receiver->reader.waits);
    receiver->give_up_at = now + patience;
}

void receive_acknowledge(struct receiver *receiver)
{
    if (!is_streaming(receiver))
        receive_reply(receiver, ACK);
    receive_restart_timers(receiver);
}
