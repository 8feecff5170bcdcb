/*
 * Fuzzes the telnet layer, using each input twice. First the input is what a
 * server sends, in pieces of varying size. Then it is data that goes through
 * the encoder and the decoder, and must come out unchanged.
 */
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "line/telnet.h"

enum {
    DATA_MAX = 4096
};

struct server {
    const uint8_t *bytes;
    size_t length, piece;
    uint8_t got[2 * DATA_MAX];
    size_t got_length;
};

static enum link_status server_read(void *context, uint8_t *bytes,
                                    size_t capacity, size_t *moved,
                                    micros deadline)
{
    struct server *server = context;

    (void)deadline;
    if (capacity == 0 || server->length == 0)
        return LINK_TIMEOUT;
    *moved = least(least(capacity, server->piece), server->length);
    memcpy(bytes, server->bytes, *moved);
    server->bytes += *moved;
    server->length -= *moved;
    return LINK_OK;
}

static enum link_status server_write(void *context, const uint8_t *bytes,
                                     size_t length, size_t *moved,
                                     micros deadline)
{
    struct server *server = context;
    const size_t room = sizeof server->got - server->got_length;

    (void)deadline;
    *moved = least(length, server->piece);
    memcpy(server->got + server->got_length, bytes, least(*moved, room));
    server->got_length += least(*moved, room);
    return LINK_OK;
}

static micros server_now(void *context)
{
    (void)context;
    return 0;
}

static size_t read_all(const struct link *link, uint8_t *out)
{
    size_t length = 0;
    size_t got = 0;

    while (length < DATA_MAX &&
           link->read(link->context, out + length, DATA_MAX - length, &got,
                      SECOND) == LINK_OK)
        length += got;
    return length;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct problem problem;
    static uint8_t out[DATA_MAX];
    struct server server = {
        .bytes = data, .length = size, .piece = 1 + size % 7};
    const struct link raw = {.context = &server,
                             .read = server_read,
                             .write = server_write,
                             .now = server_now};
    struct telnet telnet;
    struct link link = telnet_link(&telnet, &raw, "server", &problem);

    if (telnet_start(&telnet) && telnet_control(&telnet, CONTROL_BAUD, 9600))
        read_all(&link, out);

    size = least(size, DATA_MAX);
    link = telnet_link(&telnet, &raw, "server", &problem);
    server.got_length = 0;
    for (size_t done = 0, moved = 0; done < size; done += moved)
        if (link.write(link.context, data + done, size - done, &moved,
                       SECOND) != LINK_OK)
            abort();
    server.bytes = server.got;
    server.length = server.got_length;
    if (read_all(&link, out) != size ||
        (size > 0 && memcmp(out, data, size) != 0))
        abort();
    return 0;
}
