#include "core/xmodem/receive_store.h"

#include <string.h>

static bool is_padding(const uint8_t *data, size_t size, uint8_t pad)
{
    const uint8_t first = data[0];

    return (first == pad || first == CPM_EOF || first == 0 || first == 0xff) &&
           memcmp(data, data + 1, size - 1) == 0;
}

/* Python's ymodem adds a block of padding after an exact multiple. */
static void drop_surplus(struct intake *intake, struct channel *channel,
                         const uint8_t *data, size_t size)
{
    const bool padding = is_padding(data, size, channel->settings->pad);

    intake->padding += size;
    if (channel->settings->batch) {
        if (!padding || intake->padding > DATA_LARGE)
            channel_fail(channel, RESULT_SURPLUS);
    } else if (!padding) {
        channel_notify(channel,
                       (struct event){.kind = EVENT_DROPPED, .length = size});
    }
}

void intake_take(struct intake *intake, struct channel *channel,
                 const uint8_t *block)
{
    const uint8_t *data = block + BLOCK_HEAD;
    const size_t size = block_data_size(block[0]);
    const uint64_t missing = intake->size - intake->stored;
    const size_t kept = missing < size ? (size_t)missing : size;

    if (kept == 0) {
        drop_surplus(intake, channel, data, size);
    } else if (intake->sink->write(intake->sink->context, data, kept)) {
        intake->stored += kept;
        channel_notify(channel,
                       (struct event){.kind = EVENT_PROGRESS, .length = kept});
    } else {
        channel_fail(channel, RESULT_FILE);
    }
}
