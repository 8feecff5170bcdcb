/*
 * Runs one end of a transfer against a fuzzer's input. The input is two bytes
 * of options followed by steps. A step is a pause, some raw bytes, or a
 * well-formed block or frame, which a fuzzer would rarely find by itself. The
 * report and the trace run too, since they also handle bytes from the line.
 */
#include <stdlib.h>
#include <string.h>

#include "core/zmodem/frame.h"
#include "fuzz/fuzz.h"
#include "job/report.h"
#include "sim/party.h"

/*
 * A run counts as hung if it lasts this much virtual time beyond the end of the
 * input, or if it makes more than CALLS_MAX reads and writes.
 */
#define OVERTIME_MAX (3600 * SECOND)
enum {
    CALLS_MAX = 1000000
};

struct feed {
    const uint8_t *data;
    size_t size;
    bool closes, zmodem;
    micros now, due;
    unsigned calls;
    /* This also holds a subpacket of 255 bytes that are all escaped. */
    uint8_t bytes[BLOCK_MAX];
    size_t start, end;
};

static uint8_t next_byte(struct feed *feed)
{
    if (feed->size == 0)
        return 0;
    feed->size--;
    return *feed->data++;
}

static void next_block(struct feed *feed, uint8_t step)
{
    const size_t size = (step & 4) != 0 ? DATA_LARGE : DATA_SMALL;
    const uint8_t number = next_byte(feed);
    const size_t given = next_byte(feed) % DATA_SMALL;

    memset(feed->bytes, 0, sizeof feed->bytes);
    for (size_t i = 0; i < given; i++)
        feed->bytes[BLOCK_HEAD + i] = next_byte(feed);
    feed->end = block_add_framing(feed->bytes, number, size,
                                  (step & 8) != 0 ? CHECK_SUM : CHECK_CRC);
    if ((step & 16) != 0)
        feed->bytes[next_byte(feed)] ^= 1;
    if ((step & 32) != 0)
        feed->end -= next_byte(feed) % DATA_SMALL;
}

static void next_frame(struct feed *feed, uint8_t step)
{
    struct encoding encoding;
    struct packet packet;
    uint8_t data[UINT8_MAX + 1];
    const uint8_t kind = next_byte(feed);
    struct header header = {.type = (enum frame_type)(kind % GOT_UNKNOWN)};

    frame_set_encoding(&encoding, (step & 4) != 0, false);
    if ((step & 8) != 0) {
        for (size_t i = 0; i < kind; i++)
            data[i] = next_byte(feed);
        feed->end =
            frame_subpacket(feed->bytes, &encoding, data, kind,
                            (enum frame_end)(ZCRCE + step / 64), &packet);
        return;
    }
    for (unsigned i = 0; i < step / 64U; i++)
        header.value |= (uint32_t)next_byte(feed)
                        << (i < 2 ? 8 * i : ZF0_SHIFT);
    feed->end = (step & 16) != 0
                    ? frame_hex_header(feed->bytes, header)
                    : frame_binary_header(feed->bytes, &encoding, header);
}

static void next_step(struct feed *feed)
{
    const uint8_t step = next_byte(feed);
    const micros amount = step / 4 + 1;

    feed->start = feed->end = 0;
    if (step % 4 == 0) {
        feed->due = later(feed->due, feed->now) +
                    amount * amount * amount * MILLISECOND / 8;
    } else if (step % 4 == 1 && feed->zmodem) {
        next_frame(feed, step);
    } else if (step % 4 == 1) {
        next_block(feed, step);
    } else {
        while (feed->end < (size_t)amount && feed->size > 0)
            feed->bytes[feed->end++] = next_byte(feed);
    }
}

static enum link_status feed_read(void *context, uint8_t *bytes,
                                  size_t capacity, size_t *moved,
                                  micros deadline)
{
    struct feed *feed = context;

    if (++feed->calls > CALLS_MAX || feed->now > feed->due + OVERTIME_MAX)
        abort();
    while (feed->start == feed->end && feed->size > 0)
        next_step(feed);
    const size_t held = feed->end - feed->start;
    const bool due = feed->due <= later(deadline, feed->now);

    if (!due || capacity == 0 || (held == 0 && !feed->closes)) {
        feed->now = later(feed->now, deadline);
        return LINK_TIMEOUT;
    }
    feed->now = later(feed->now, feed->due);
    *moved = held < capacity ? held : capacity;
    memcpy(bytes, feed->bytes + feed->start, *moved);
    feed->start += *moved;
    return held > 0 ? LINK_OK : LINK_CLOSED;
}

static enum link_status feed_write(void *context, const uint8_t *bytes,
                                   size_t length, size_t *moved,
                                   micros deadline)
{
    struct feed *feed = context;

    (void)bytes;
    (void)deadline;
    if (++feed->calls > CALLS_MAX)
        abort();
    *moved = length;
    return LINK_OK;
}

static micros feed_now(void *context)
{
    return ((const struct feed *)context)->now;
}

void fuzz_transfer(bool sending, const uint8_t *data, size_t size)
{
    static const char *const commands[2][8] = {
        {"receive", "receive --checksum", "receive -y", "receive -g",
         "receive --etb --lenient-end", "receive --size 200 -r 2",
         "receive -y --relaxed -v", "receive --echo -c go --block-delay 5"},
        {"send", "send -k", "send -y", "send -y --block 128 -r 2",
         "send --etb -v", "send --no-resend --relaxed", "send -c Command",
         "send --echo"}};
    static const char *const zmodem_commands[2][2] = {
        {"receive -z", "receive -z --escape -v"},
        {"send -z", "send -z --escape -r 2"}};
    static struct party party;
    static struct report report;
    struct console console = {.program = "", .muted = true, .redraws = true};
    struct feed feed = {.data = data, .size = size, .now = SECOND};
    const uint8_t choice = next_byte(&feed);
    const uint64_t file_size = next_byte(&feed) * UINT64_C(16);
    const struct link link = {.context = &feed,
                              .baud = (choice & 16) != 0 ? 9600 : 0,
                              .read = feed_read,
                              .write = feed_write,
                              .now = feed_now};
    FILE *trace = fopen("/dev/null", "w");

    if (trace == NULL)
        abort();
    feed.closes = (choice & 8) != 0;
    feed.zmodem = (choice & 32) != 0;
    party_init(&party,
               feed.zmodem ? zmodem_commands[sending][choice % 2]
                           : commands[sending][choice % 8],
               &(struct files){2, {file_size, 100}, 0});
    party_report_to(&party, &report, &console);
    trace_start(&party.trace, trace, feed.now);
    party_run(&party, &link);
    party_conclude(&party, link.baud, feed.now);
}
