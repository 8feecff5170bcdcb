/*
 * This file writes a block's data to the sink, and drops whatever lies beyond
 * the file's size if that is known.
 */
#include <string.h>

#include "core/xmodem/receive.h"

static bool is_padding(const uint8_t *data, size_t size, uint8_t pad)
{
    const uint8_t first = data[0];

    return (first == pad || first == CPM_EOF || first == 0 || first == 0xff) &&
           memcmp(data, data + 1, size - 1) == 0;
}

/*
 * Handles a block that lies wholly beyond the file's size. Python's ymodem adds
 * a block of padding when the size is an exact multiple of the block size, so
 * YMODEM allows up to 1K of padding, and fails on anything else. XMODEM drops
 * the block, and reports that unless the block is padding.
 */
static enum result drop_surplus(struct receiver *receiver, const uint8_t *data,
                                size_t size)
{
    const struct settings *settings = receiver->stream->settings;
    const bool padding = is_padding(data, size, settings->pad);

    receiver->surplus += size;
    if (settings->batch)
        return padding && receiver->surplus <= DATA_LARGE ? RESULT_OK
                                                          : RESULT_SURPLUS;
    if (!padding)
        stream_notify(receiver->stream,
                      (struct event){.kind = EVENT_DROPPED, .length = size});
    return RESULT_OK;
}

enum result receive_store(struct receiver *receiver)
{
    const uint8_t *data = receiver->frame.bytes + BLOCK_HEAD;
    const size_t size = block_data_size(receiver->frame.bytes[0]);
    const uint64_t missing = receiver->size - receiver->stored;
    const size_t kept = least(missing, size);

    if (kept == 0)
        return drop_surplus(receiver, data, size);
    if (!receiver->sink->write(receiver->sink->context, data, kept))
        return RESULT_FILE_FAILED;
    receiver->stored += kept;
    stream_notify(receiver->stream,
                  (struct event){.kind = EVENT_PROGRESS, .length = kept});
    return RESULT_OK;
}
