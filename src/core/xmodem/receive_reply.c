/* The receiver's replies, and the timers that they start. */
#include "core/xmodem/receive.h"

void receive_reply(struct receiver *receiver, uint8_t byte)
{
    stream_pause(receiver->stream, receiver->stream->settings->block_delay);
    stream_write_byte(receiver->stream, byte);
}

void receive_restart_timers(struct receiver *receiver)
{
    const micros now = stream_now(receiver->stream);

    receiver->replied_at = now;
    receiver->trip_is_timed = true;
    receiver->listen_until = now + waits_for_block(&receiver->reader.waits);
    receiver->give_up_at = now + silence_limit(receiver->stream->settings);
}

void receive_acknowledge(struct receiver *receiver)
{
    if (!is_streaming(receiver))
        receive_reply(receiver, ACK);
    receive_restart_timers(receiver);
}
