/*
 * Runs the ZMODEM receiver's side of a batch: it invites the sender with
 * ZRINIT, and accepts or skips each file that is offered. Between files the
 * receiver has only one state, in which it responds as follows:
 *
 * event                                    response
 * the start, ZRQINIT, or a timeout         ZRINIT
 * ZNAK or ZEOF, after the first offer      ZRINIT
 * ZFILE                                    zreceive_data(), and then ZRINIT
 * ZFILE that is declined, or a duplicate   ZSKIP
 * ZSINIT or ZFREECNT                       ZACK
 * a damaged header or subpacket            ZNAK
 * ZDATA that the sender has repeated       none; its data is discarded
 * ZFIN                                     ZFIN, and the batch is over
 * ZFIN, if a damaged ZFILE was not resent  ZFIN, and the batch fails
 * ZCOMMAND                                 ZCOMPL, and the batch fails
 */
#include "core/zmodem/receive.h"

#include <string.h>

#include "core/zmodem/zmodem.h"

/* zmodem.js sends ZSINIT every 5 s, and fails if a ZRINIT comes in between. */
#define ZRINIT_INTERVAL_MIN (6 * SECOND)
#define OVER_AND_OUT_WAIT (500 * MILLISECOND)

enum {
    ZRINITS_BEFORE_YMODEM = 5,
    /*
     * A sender whose user is choosing a file repeats ZSINIT. This many repeats
     * take an hour, and later ones no longer extend the wait.
     */
    ZSINITS_MAX = 720,
    FINISH_REPEATS = 3,
    /* This flag in ZF3 of a ZFILE announces a sparse file. */
    ZXSPARS = 0x40
};

struct batch {
    struct zreceiver *receiver;
    /* The batch returns this result if it ends normally, with ZFIN. */
    enum result result;
    /* We have sent this many ZRINITs. */
    unsigned zrinits;
    /* This many ZSINITs have come since the last file. */
    unsigned zsinits;
    /* At least one file was offered, and every file offered has been stored. */
    bool all_stored;
    /* A ZFILE arrived damaged, and the sender has not repeated it yet. */
    bool offer_is_missing;
    micros next_zrinit_at;
};

static void postpone_zrinit(struct batch *batch)
{
    const struct stream *stream = batch->receiver->stream;

    batch->next_zrinit_at =
        stream_now(stream) +
        later(stream->settings->timeout, ZRINIT_INTERVAL_MIN);
}

static void send_zrinit(struct batch *batch)
{
    const bool escape = batch->receiver->stream->settings->zmodem.escape;

    zreceive_reply(
        batch->receiver, ZRINIT,
        (uint32_t)(CANFDX | CANOVIO | CANFC32 | (escape ? ESCCTL : 0))
            << ZF0_SHIFT);
    batch->zrinits++;
    postpone_zrinit(batch);
}

static void note_sender(struct batch *batch)
{
    struct stream *stream = batch->receiver->stream;

    stream_note_peer(stream);
    batch->receiver->give_up_at =
        stream_now(stream) + silence_limit(stream->settings);
    postpone_zrinit(batch);
}

static bool is_supported(uint32_t options)
{
    /* These options would make the data compressed, encrypted or sparse. */
    return (uint8_t)(options >> ZF2_SHIFT) == 0 && (options & ZXSPARS) == 0;
}

static enum sink_status open_file(struct zreceiver *receiver, uint32_t options)
{
    const uint8_t management = (uint8_t)(options >> ZF1_SHIFT);

    if (!is_supported(options))
        return SINK_DECLINED;
    receiver->file.came_by_zmodem = true;
    receiver->file.only_if_absent = (management & ZMMASK) == ZMPROT;
    receiver->file.only_if_present = (management & ZMSKNOLOC) != 0;
    return receiver->sink->open(receiver->sink->context, &receiver->file);
}

/*
 * Parses the subpacket of a ZFILE into receiver->file. A NUL is appended,
 * because zmodem.js leaves out the final one.
 */
static enum result parse_offer(struct zreceiver *receiver, size_t length)
{
    const size_t kept = least(length, HEADER_MAX);

    memcpy(receiver->offer, receiver->data, kept);
    receiver->offer[kept] = '\0';
    receiver->offer_length = length;
    const enum result result = header_parse(
        receiver->offer, kept < HEADER_MAX ? kept + 1 : kept, &receiver->file);

    if (result == RESULT_OK && receiver->file.name == NULL)
        return RESULT_HEADER_NAME;
    if (result == RESULT_OK && receiver->file.size != SIZE_UNKNOWN &&
        receiver->file.size > ZMODEM_SIZE_MAX)
        return RESULT_TOO_LARGE;
    return result;
}

/*
 * Reports the file as skipped, and sends ZSKIP. A file that could not be
 * resumed is a failure, so a later skip does not overwrite that result.
 */
static void skip_file(struct batch *batch, enum result result, enum trouble why)
{
    struct zreceiver *receiver = batch->receiver;

    stream_notify(receiver->stream, (struct event){.kind = EVENT_FILE_SKIPPED,
                                                   .file = &receiver->file,
                                                   .trouble = why});
    if (batch->result != RESULT_NOT_RESUMED)
        batch->result = result;
    zreceive_reply(receiver, ZSKIP, 0);
}

/*
 * Receives the file that has been opened. Returns RESULT_OK if the batch can go
 * on.
 */
static enum result receive_file(struct batch *batch)
{
    struct zreceiver *receiver = batch->receiver;

    stream_notify(receiver->stream, (struct event){.kind = EVENT_FILE_BEGUN,
                                                   .file = &receiver->file});
    const enum result result = zreceive_data(receiver);

    if (result == RESULT_NOT_RESUMED) {
        skip_file(batch, result, TROUBLE_NOT_RESUMED);
        return RESULT_OK;
    }
    if (result == RESULT_OK) {
        send_zrinit(batch);
        stream_notify(receiver->stream,
                      (struct event){.kind = EVENT_FILE_DONE});
    }
    return result;
}

static enum result take_zfile(struct batch *batch, struct header header)
{
    struct zreceiver *receiver = batch->receiver;
    const struct subpacket subpacket = zreceive_subpacket(receiver, header);

    batch->offer_is_missing = subpacket.trouble != TROUBLE_NONE;
    if (subpacket.trouble != TROUBLE_NONE ||
        zreceive_is_last_offer(receiver, subpacket.length)) {
        zreceive_reply(receiver,
                       subpacket.trouble != TROUBLE_NONE ? ZNAK : ZSKIP, 0);
        return RESULT_OK;
    }
    enum result result = parse_offer(receiver, subpacket.length);

    if (result != RESULT_OK)
        return result;
    const enum sink_status status = open_file(receiver, header.value);

    if (status == SINK_FAILED)
        return RESULT_FILE_FAILED;
    if (status == SINK_DECLINED)
        skip_file(batch, RESULT_SKIPPED_HERE,
                  is_supported(header.value) ? TROUBLE_REFUSED
                                             : TROUBLE_UNSUPPORTED);
    else
        result = receive_file(batch);
    if (result != RESULT_OK)
        return result;
    batch->all_stored = batch->result == RESULT_OK;
    batch->zsinits = 0;
    note_sender(batch);
    return RESULT_OK;
}

/*
 * Replies to the sender's ZFIN, and waits briefly for its closing "OO". The
 * "OO" often goes missing, and whatever comes in its place does not belong to
 * the transfer, so it is left unread.
 */
static void finish(struct zreceiver *receiver)
{
    struct stream *stream = receiver->stream;

    stream_read_ahead(stream, false);
    for (unsigned i = 0; i < FINISH_REPEATS; i++) {
        zreceive_reply(receiver, ZFIN, 0);
        const micros deadline =
            stream->drained_at + receiver->round_trip + OVER_AND_OUT_WAIT;

        if (zread_text(&receiver->reader, "OO", deadline) ||
            stream_peek(stream, deadline) != ZPAD ||
            zread_header(&receiver->reader, deadline).type != ZFIN)
            return;
    }
}

static enum result take_header(struct batch *batch, struct header header)
{
    struct zreceiver *receiver = batch->receiver;
    const bool from_sender =
        header.type == ZRQINIT || header.type == ZSINIT || header.type == ZFILE;

    receiver->reader.discarding =
        header.type == ZDATA ||
        (receiver->reader.discarding && header.type >= GOT_DAMAGE);
    if ((from_sender && !receiver->stream->peer_seen) ||
        (header.type == ZSINIT && batch->zsinits++ < ZSINITS_MAX))
        note_sender(batch);
    if (header.type == ZFILE)
        return take_zfile(batch, header);
    /*
     * These headers show that the supposed damaged offer was a ZSINIT, or
     * duplicate data.
     */
    batch->offer_is_missing &= header.type != ZSINIT && header.type != ZEOF;
    if (header.type == ZRQINIT ||
        ((header.type == ZEOF || header.type == ZNAK) &&
         receiver->offer_length > 0))
        send_zrinit(batch);
    else if (header.type == GOT_DAMAGE && !receiver->reader.discarding)
        zreceive_reply(receiver, ZNAK, 0);
    return zreceive_common_header(receiver, header);
}

static enum result give_up(const struct batch *batch, enum result reason)
{
    if (batch->all_stored && !batch->offer_is_missing)
        return RESULT_BATCH_UNCLOSED;
    if (reason != RESULT_SILENCE || batch->receiver->stream->peer_seen)
        return reason;
    return RESULT_NO_PEER;
}

enum result zmodem_receive(struct stream *stream, const struct sink *sink)
{
    struct zreceiver receiver = {.stream = stream,
                                 .sink = sink,
                                 .reader = {.stream = stream},
                                 .give_up_at = stream_now(stream) +
                                               stream->settings->wait};
    struct batch batch = {.receiver = &receiver};

    stream_read_ahead(stream, true);
    while (stream_now(stream) < receiver.give_up_at) {
        if (stream_now(stream) >= batch.next_zrinit_at) {
            if (!stream->peer_seen && stream->settings->zmodem.falls_back &&
                batch.zrinits == ZRINITS_BEFORE_YMODEM)
                return RESULT_FALL_BACK;
            send_zrinit(&batch);
        }
        const uint64_t skipped = receiver.reader.skipped_subpackets;
        const struct header header =
            zread_header(&receiver.reader,
                         earlier(batch.next_zrinit_at, receiver.give_up_at));

        /* A skipped subpacket may be an offer whose header was damaged. */
        batch.offer_is_missing |= !receiver.reader.discarding &&
                                  receiver.reader.skipped_subpackets > skipped;
        if (header.type == ZFIN) {
            finish(&receiver);
            return batch.offer_is_missing ? RESULT_INCOMPLETE : batch.result;
        }
        if (header.type == GOT_LINE_END && stream->end == RESULT_LINE_CLOSED)
            return give_up(&batch, stream->end);
        const enum result result = take_header(&batch, header);

        if (result != RESULT_OK)
            return result;
    }
    return give_up(&batch, RESULT_SILENCE);
}
