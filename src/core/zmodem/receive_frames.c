/*
 * Sends the ZMODEM receiver's replies, and handles the frames that can arrive
 * both during a file and between files.
 */
#include <string.h>

#include "core/zmodem/receive.h"

void zreceive_reply(struct zreceiver *receiver, enum frame_type type,
                    uint32_t value)
{
    const struct header header = {.type = type, .value = value};
    uint8_t bytes[HEADER_WIRE_MAX];
    const size_t length = frame_hex_header(bytes, header);

    stream_pause(receiver->stream, receiver->stream->settings->block_delay);
    stream_notify(receiver->stream,
                  (struct event){.kind = EVENT_PACKET_SENT,
                                 .bytes = bytes,
                                 .length = length,
                                 .packet = frame_describe_header(header)});
    stream_write_unreported(receiver->stream, bytes, length);
}

struct subpacket zreceive_subpacket(struct zreceiver *receiver,
                                    struct header frame)
{
    const uint32_t baud = receiver->stream->link->baud;
    /* The longest subpacket takes this long if every byte is escaped. */
    const micros span =
        wire_time(baud > 0 ? baud : HIDDEN_BAUD, 2 * (size_t)SUBPACKET_MAX);

    return zread_subpacket(
        &receiver->reader, receiver->data,
        (struct subpacket_context){.frame = frame,
                                   .file_size = receiver->file.size,
                                   .deadline = receiver->give_up_at + span});
}

bool zreceive_is_last_offer(const struct zreceiver *receiver, size_t length)
{
    return length == receiver->offer_length && length > 0 &&
           memcmp(receiver->data, receiver->offer, least(length, HEADER_MAX)) ==
               0;
}

enum result zreceive_common_header(struct zreceiver *receiver,
                                   struct header header)
{
    switch (header.type) {
    case ZSINIT: {
        /*
         * The subpacket holds the Attn string, which a receiver is meant to
         * send back after an error. We ignore it, because a sender could use it
         * to type into a shell.
         */
        const bool is_valid =
            zreceive_subpacket(receiver, header).trouble == TROUBLE_NONE;

        zreceive_reply(receiver, is_valid ? ZACK : ZNAK, 1);
        return RESULT_OK;
    }
    case ZFREECNT:
        zreceive_reply(receiver, ZACK, UINT32_MAX);
        return RESULT_OK;
    case ZSTDERR:
        zreceive_subpacket(receiver, header);
        return RESULT_OK;
    case ZCOMMAND:
        zreceive_subpacket(receiver, header);
        zreceive_reply(receiver, ZCOMPL, 1);
        return RESULT_REMOTE_COMMAND;
    default:
        return zread_result(&receiver->reader, header);
    }
}
