/*
 * Queues the ZMODEM sender's headers and subpackets, reports them to the
 * observer, and writes them to the line.
 */
#include <string.h>

#include "core/zmodem/send.h"

static void queue(struct zsender *sender, size_t length, struct packet packet)
{
    stream_notify(sender->stream,
                  (struct event){.kind = EVENT_PACKET_SENT,
                                 .bytes = sender->out + sender->out_length,
                                 .length = length,
                                 .packet = packet});
    sender->out_length += length;
}

void zsend_hex_header(struct zsender *sender, enum frame_type type,
                      uint32_t value)
{
    const struct header header = {.type = type, .value = value};

    queue(sender, frame_hex_header(sender->out + sender->out_length, header),
          frame_describe_header(header));
}

void zsend_binary_header(struct zsender *sender, enum frame_type type,
                         uint32_t value)
{
    const struct header header = {.type = type, .value = value};

    queue(sender,
          frame_binary_header(sender->out + sender->out_length,
                              &sender->encoding, header),
          frame_describe_header(header));
}

/*
 * A console's echo of a ZNAK looks like another damaged reply, so without a
 * limit the ZNAKs would never end.
 */
void zsend_znak(struct zsender *sender)
{
    if (sender->znaks == sender->stream->settings->retries)
        return;
    sender->znaks++;
    zsend_binary_header(sender, ZNAK, 0);
}

void zsend_subpacket(struct zsender *sender, size_t length, enum frame_end end,
                     uint64_t position)
{
    struct packet packet;
    const size_t made =
        frame_subpacket(sender->out + sender->out_length, &sender->encoding,
                        sender->data, length, end, &packet);

    if (position != SIZE_UNKNOWN) {
        packet.place = position + 1;
        packet.number = (uint32_t)position;
    }
    queue(sender, made, packet);
}

void zsend_flush(struct zsender *sender)
{
    stream_pause(sender->stream, sender->out_length > 0
                                     ? sender->stream->settings->block_delay
                                     : 0);
    stream_write_unreported(sender->stream, sender->out, sender->out_length);
    sender->out_length = 0;
}

void zsend_text(struct zsender *sender, const char *text)
{
    memcpy(sender->out + sender->out_length, text, strlen(text));
    stream_notify(sender->stream, (struct event){.kind = EVENT_SENT,
                                                 .bytes = (const uint8_t *)text,
                                                 .length = strlen(text)});
    sender->out_length += strlen(text);
}
