/* Queues the sender's frames, and writes them. */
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

void zsend_header(struct zsender *sender, enum frame_type type, uint32_t value)
{
    const struct header header = {.type = type, .value = value};
    const bool binary = type == ZFILE || type == ZDATA || type == ZEOF;
    uint8_t *out = sender->out + sender->out_length;

    queue(sender,
          binary ? frame_binary_header(out, &sender->encoding, header)
                 : frame_hex_header(out, header),
          frame_describe_header(header));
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
