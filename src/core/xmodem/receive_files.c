/*
 * This file runs a whole reception, which is either one XMODEM file or a YMODEM
 * batch of files with their headers.
 */
#include "core/header.h"
#include "core/xmodem/receive.h"
#include "core/xmodem/xmodem.h"

#define ETB_WAIT (4 * SECOND)

/* Receives and commits one file. The caller must acknowledge its EOT. */
static enum result receive_file(struct receiver *receiver,
                                const struct file_info *file)
{
    if (receiver->sink->open(receiver->sink->context, file) != SINK_OPENED)
        return RESULT_FILE_FAILED;
    stream_notify(receiver->stream,
                  (struct event){.kind = EVENT_FILE_BEGUN, .file = file});
    receiver->size = file->size;
    receiver->stored = receiver->surplus = 0;
    receiver->expected = 1;
    if (receiver->stream->settings->batch) {
        receive_acknowledge(receiver);
        /*
         * ST's IAP takes the C that follows this ACK for a NAK of block 1, and
         * so sends that block twice.
         */
        receiver->attempt.duplicates_expected++;
    }
    const enum result result = receive_run(receiver);

    if (result == RESULT_OK)
        stream_notify(receiver->stream,
                      (struct event){.kind = EVENT_FILE_DONE});
    return result;
}

/*
 * Waits for ETB. The file is already committed, so a missing ETB is not a
 * failure.
 */
static void await_etb(struct receiver *receiver)
{
    const micros deadline = stream_now(receiver->stream) + ETB_WAIT;
    int byte = 0;

    while (byte != ETB && byte >= 0 &&
           stream_now(receiver->stream) < deadline) {
        byte = stream_hear(receiver->stream, deadline);
        if (byte == EOT || byte == ETB)
            receive_reply(receiver, ACK);
    }
}

static enum result receive_one(struct receiver *receiver)
{
    const struct settings *settings = receiver->stream->settings;
    const enum result result = receive_file(
        receiver, &(struct file_info){.size = settings->size_to_keep});

    if (result != RESULT_OK)
        return result;
    receive_reply(receiver, ACK);
    if (settings->etb)
        await_etb(receiver);
    return RESULT_OK;
}

static void acknowledge_eot(struct receiver *receiver)
{
    receive_reply(receiver, ACK);
    receive_restart_timers(receiver);
    /* Some senders never close the batch, so the wait for a header is short. */
    receiver->give_up_at = receiver->replied_at +
                           receiver->stream->settings->timeout +
                           PROMPT_INTERVAL;
    /*
     * The first NAK of an EOT only brings the second EOT that we wanted. Any
     * further request may bring a duplicate EOT.
     */
    receiver->duplicates_due +=
        receiver->attempt.duplicates_expected > 1 ? 1 : 0;
    receiver->attempt = (struct attempt){0};
    receiver->reader.waits.timeouts = 0;
    receiver->expected = 0;
}

static enum result receive_batch(struct receiver *receiver)
{
    for (;;) {
        struct file_info file;
        enum result result = receive_run(receiver);

        if (result == RESULT_OK)
            result =
                header_parse(receiver->previous + BLOCK_HEAD,
                             block_data_size(receiver->previous[0]), &file);
        if (result != RESULT_OK)
            return result;
        if (file.name == NULL) {
            receive_reply(receiver, ACK);
            return RESULT_OK;
        }
        result = receive_file(receiver, &file);
        if (result != RESULT_OK)
            return result;
        acknowledge_eot(receiver);
    }
}

enum result xmodem_receive(struct stream *stream, const struct sink *sink)
{
    const struct settings *settings = stream->settings;
    struct receiver receiver = {
        .stream = stream,
        .sink = sink,
        .reader = {.stream = stream,
                   .waits = {.stream = stream},
                   .check =
                       settings->check_plan == ASK_SUM ? CHECK_SUM : CHECK_CRC},
        .give_up_at = stream_now(stream) + settings->wait};

    stream_read_ahead(stream, true);
    return settings->batch ? receive_batch(&receiver) : receive_one(&receiver);
}
