/*
 * Between files, the receiver has one state:
 *
 * event                                   action
 * the start, ZRQINIT, or a timeout        ZRINIT
 * ZNAK, or ZEOF again                     ZRINIT
 * ZFILE                                   receive_data.c, and then ZRINIT
 * ZFILE that is turned down, or repeated  ZSKIP
 * ZSINIT, ZFREECNT                        ZACK
 * damage                                  ZNAK
 * ZDATA, from a sender that repeats       none
 * ZFIN                                    ZFIN, and the batch is over
 * ZFIN, while a damaged ZFILE is owed     ZFIN, and a failure
 * ZCOMMAND                                ZCOMPL, and a failure
 */
#include "core/zmodem/receive.h"

#include <string.h>

#include "core/zmodem/zmodem.h"

/* zmodem.js sends ZSINIT every 5 s, and fails at a ZRINIT in between. */
#define ZRINIT_INTERVAL_MIN (6 * SECOND)
#define OVER_AND_OUT_WAIT (500 * MILLISECOND)

enum {
    ZRINITS_BEFORE_YMODEM = 5,
    /* An hour's worth, from a sender whose user is choosing a file. */
    ZSINITS_MAX = 720,
    FINISH_REPEATS = 3,
    ZXSPARS = 0x40 /* in ZF3 of ZFILE */
};

struct batch {
    struct zreceiver *receiver;
    enum result result; /* if it ends well */
    unsigned zrinits;   /* since the sender was last heard */
    unsigned zsinits;   /* since the last file */
    bool all_stored; /* each of the files that were offered, and one at least */
    bool offer_owed; /* one came damaged, and has not been repeated */
    micros ask_at;
};

static void put_off_asking(struct batch *batch)
{
    const struct stream *stream = batch->receiver->stream;

    batch->ask_at = stream_now(stream) +
                    later(stream->settings->timeout, ZRINIT_INTERVAL_MIN);
}

static void ask(struct batch *batch)
{
    const bool escape = batch->receiver->stream->settings->zmodem.escape;

    zreceive_reply(
        batch->receiver, ZRINIT,
        (uint32_t)(CANFDX | CANOVIO | CANFC32 | (escape ? ESCCTL : 0))
            << ZF0_SHIFT);
    batch->zrinits++;
    put_off_asking(batch);
}

static void note_sender(struct batch *batch)
{
    struct stream *stream = batch->receiver->stream;

    stream_note_peer(stream);
    batch->receiver->give_up_at =
        stream_now(stream) + silence_limit(stream->settings);
    put_off_asking(batch);
}

static bool is_supported(uint32_t options)
{
    /* Otherwise the data would be compressed, encrypted or sparse. */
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

/* zmodem.js leaves out the last NUL. */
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

/* A file that could not be resumed is a failure, which no later skip hides. */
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

/* Returns RESULT_OK if the batch goes on. */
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
        ask(batch);
        stream_notify(receiver->stream,
                      (struct event){.kind = EVENT_FILE_DONE});
    }
    return result;
}

static enum result take_zfile(struct batch *batch, struct header header)
{
    struct zreceiver *receiver = batch->receiver;
    const struct subpacket subpacket = zreceive_subpacket(receiver, header);

    batch->offer_owed = subpacket.trouble != TROUBLE_NONE;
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

/* "OO" often goes missing, and what comes in its place is not ours to read. */
static void finish(struct zreceiver *receiver)
{
    struct stream *stream = receiver->stream;

    stream_read_ahead(stream, false);
    for (unsigned i = 0; i < FINISH_REPEATS; i++) {
        zreceive_reply(receiver, ZFIN, 0);
        const micros deadline =
            stream->drained_at + receiver->trip + OVER_AND_OUT_WAIT;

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
    /* What looked like a damaged offer was a ZSINIT, or data sent twice. */
    batch->offer_owed &= header.type != ZSINIT && header.type != ZEOF;
    if (header.type == ZRQINIT ||
        ((header.type == ZEOF || header.type == ZNAK) &&
         receiver->offer_length > 0))
        ask(batch);
    else if (header.type == GOT_DAMAGE && !receiver->reader.discarding)
        zreceive_reply(receiver, ZNAK, 0);
    return zreceive_other(receiver, header);
}

static enum result give_up(const struct batch *batch, enum result reason)
{
    if (batch->all_stored && !batch->offer_owed)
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
        if (stream_now(stream) >= batch.ask_at) {
            if (!stream->peer_seen && stream->settings->zmodem.falls_back &&
                batch.zrinits == ZRINITS_BEFORE_YMODEM)
                return RESULT_FALL_BACK;
            ask(&batch);
        }
        const uint64_t skipped = receiver.reader.skipped_subpackets;
        const struct header header = zread_header(
            &receiver.reader, earlier(batch.ask_at, receiver.give_up_at));

        /* A subpacket whose header was damaged. */
        batch.offer_owed |= !receiver.reader.discarding &&
                            receiver.reader.skipped_subpackets > skipped;
        if (header.type == ZFIN) {
            finish(&receiver);
            return batch.offer_owed ? RESULT_INCOMPLETE : batch.result;
        }
        if (header.type == GOT_LINE_END && stream->end == RESULT_LINE_CLOSED)
            return give_up(&batch, stream->end);
        const enum result result = take_header(&batch, header);

        if (result != RESULT_OK)
            return result;
    }
    return give_up(&batch, RESULT_SILENCE);
}
