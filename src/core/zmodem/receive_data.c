/*
 * One file's data, from our first ZRPOS to the sender's ZEOF.
 *
 * state   action   event                                  next state
 * ASK     ZRPOS                                           LISTEN
 * LISTEN           ZDATA, here or further back            READ
 *                  ZEOF here: commit                      DONE
 *                  ZDATA further on, ZNAK, or silence     ASK
 *                  the same ZFILE again                   ASK
 *                  damage, or a ZEOF behind it            ASK
 *                  the same, while data is stale          LISTEN
 *                  the first damage at the end: ZNAK      LISTEN
 * READ    store    a sound subpacket; ZACK if asked       READ
 *                  the last of its frame                  LISTEN
 *                  a damaged one                          ASK
 *
 * One fault earns one ZRPOS, however long stale data flows: qodem goes wrong at
 * a second, and sexyz wants silence after the first. But if the ZDATA that
 * answers it is damaged, qodem repeats an empty subpacket just inside our
 * timeout. So only a steady flow puts the next ZRPOS off.
 *
 * ZFIN, ZSKIP or another ZFILE mean that the sender has left the file short.
 * A ZEOF at another position is a failure, unless damage accounts for it.
 */
#include "core/zmodem/receive.h"
#include "core/zmodem/zmodem.h"

/* Tera Term never answers ZCRC. */
#define ZCRC_WAIT (5 * SECOND)
#define ZNAK_WAIT SECOND

enum {
    /* A slow sender is taken to work out a CRC at this rate. */
    CRC_BYTES_PER_SECOND = 1 << 20,
    UNKNOWN_SIZE_GUESS = 1 << 24
};

enum state {
    ASK,
    LISTEN,
    READ,
    DONE
};

struct intake {
    struct zreceiver *receiver;
    enum result result; /* once DONE */
    uint64_t stored;
    struct header frame; /* with the position of its next subpacket */
    micros waiting_since;
    micros znak_until; /* A ZNAK has until then to bring the ZEOF again. */

    /* Since `stored` last moved. */
    unsigned errors;
    uint64_t stale_subpackets;
};

static enum state stop(struct intake *intake, enum result result)
{
    intake->result = result;
    return DONE;
}

static void put_off_giving_up(struct zreceiver *receiver)
{
    const struct stream *stream = receiver->stream;

    receiver->give_up_at = stream_now(stream) + silence_limit(stream->settings);
}

static enum state ask(struct intake *intake)
{
    zreceive_reply(intake->receiver, ZRPOS, (uint32_t)intake->stored);
    intake->waiting_since = stream_now(intake->receiver->stream);
    zread_restart_flow(&intake->receiver->reader);
    return LISTEN;
}

static enum state ask_again(struct intake *intake, enum trouble trouble)
{
    struct zreceiver *receiver = intake->receiver;

    stream_notify(receiver->stream,
                  frame_describe_retry(intake->stored, trouble));
    receiver->reader.discarding = true;
    return ASK;
}

/*
 * RT-Thread sends the whole file before it listens. So stale subpackets put off
 * giving up, as far as the file can account for them. Other bytes never do.
 */
static void note_stale(struct intake *intake, uint64_t subpackets)
{
    const uint64_t size = intake->receiver->file.size != SIZE_UNKNOWN
                              ? intake->receiver->file.size
                              : UNKNOWN_SIZE_GUESS;

    intake->stale_subpackets += subpackets;
    if (subpackets > 0 &&
        intake->stale_subpackets <= size / SUBPACKET_USUAL_MIN)
        put_off_giving_up(intake->receiver);
}

static enum state take_zdata(struct intake *intake, struct header header)
{
    struct zreceiver *receiver = intake->receiver;

    if (header.value > intake->stored)
        return ask_again(intake, TROUBLE_BAD_START);
    if (receiver->trip == 0)
        receiver->trip = stream_now(receiver->stream) - intake->waiting_since;
    intake->frame = header;
    receiver->reader.discarding = false;
    return READ;
}

static enum state take_zeof(struct intake *intake, uint32_t position)
{
    struct zreceiver *receiver = intake->receiver;
    const uint64_t size = receiver->file.size;

    if (position > intake->stored && receiver->reader.discarding)
        return LISTEN; /* it crossed our ZRPOS, which will still be obeyed */
    if (position > intake->stored && receiver->reader.skipped_damage)
        return ask_again(intake, TROUBLE_SHORT);
    /*
     * A subpacket carries no position, so one that is lost or repeated whole
     * shows only here. A ZRPOS would put the length right, but not the data.
     */
    if (position != intake->stored)
        return stop(intake, RESULT_OUT_OF_STEP);
    /* A longer file is legal, since files grow. */
    if (size != SIZE_UNKNOWN && intake->stored < size)
        return stop(intake, RESULT_SHORT);
    receiver->reader.discarding = false;
    return stop(intake, receiver->sink->commit(receiver->sink->context)
                            ? RESULT_OK
                            : RESULT_FILE_FAILED);
}

static enum state take_zfile(struct intake *intake, struct header header)
{
    const struct subpacket subpacket =
        zreceive_subpacket(intake->receiver, header);

    if (subpacket.trouble != TROUBLE_NONE)
        return ask_again(intake, subpacket.trouble);
    return zreceive_is_last_offer(intake->receiver, subpacket.length)
               ? ASK
               : stop(intake, RESULT_INCOMPLETE);
}

/*
 * Once every byte is here, a damaged header is the ZEOF. qodem and sexyz die at
 * a ZRPOS that names the file's size, so ZNAK is tried first. sz does not
 * repeat its ZEOF for that, and gets the ZRPOS soon after.
 */
static enum state take_damage(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;

    if (intake->stored != receiver->file.size || intake->znak_until > 0 ||
        receiver->reader.header_broke_off)
        return ask_again(intake, TROUBLE_BAD_START);
    zreceive_reply(receiver, ZNAK, 0);
    intake->znak_until =
        stream_sent_by(receiver->stream) + 2 * receiver->trip + ZNAK_WAIT;
    return LISTEN;
}

/* Returns when the sender's silence earns a ZRPOS. */
static micros ask_again_at(const struct intake *intake)
{
    const struct zreceiver *receiver = intake->receiver;
    const struct zreader *reader = &receiver->reader;

    if (intake->znak_until > intake->waiting_since)
        return intake->znak_until;
    return later(intake->waiting_since,
                 reader->discarding ? reader->flowing_at : 0) +
           receiver->stream->settings->timeout;
}

static enum state listen(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    struct zreader *reader = &receiver->reader;
    const micros now = stream_now(receiver->stream);
    const micros silent_at = ask_again_at(intake);
    const uint64_t skipped = reader->skipped_subpackets;

    if (now >= receiver->give_up_at)
        return stop(intake, RESULT_SILENCE);
    if (now >= silent_at)
        return ask_again(intake, TROUBLE_TIMEOUT);
    const struct header header =
        zread_header(reader, earlier(silent_at, receiver->give_up_at));

    note_stale(intake, reader->skipped_subpackets - skipped);
    switch (header.type) {
    case ZDATA:
        return take_zdata(intake, header);
    case ZEOF:
        return take_zeof(intake, header.value);
    case ZFILE:
        return take_zfile(intake, header);
    case ZFIN:
    case ZSKIP:
        return stop(intake, RESULT_INCOMPLETE);
    case ZNAK:
        return ASK;
    case GOT_DAMAGE:
        return reader->discarding ? LISTEN : take_damage(intake);
    default:
        intake->result = zreceive_other(receiver, header);
        return intake->result == RESULT_OK ? LISTEN : DONE;
    }
}

static bool store(struct intake *intake, const uint8_t *data, size_t length)
{
    struct zreceiver *receiver = intake->receiver;

    if (!receiver->sink->write(receiver->sink->context, data, length))
        return false;
    intake->stored += length;
    stream_notify(receiver->stream,
                  (struct event){.kind = EVENT_PROGRESS, .length = length});
    intake->errors = 0;
    intake->stale_subpackets = 0;
    put_off_giving_up(receiver);
    return true;
}

static enum state read_data(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    struct stream *stream = receiver->stream;

    /* At the end, Tera Term and qodem send ZEOF with the frame still open. */
    if (intake->frame.value == receiver->file.size &&
        zread_header_is_next(&receiver->reader,
                             stream_now(stream) + stream->settings->timeout))
        return LISTEN;
    const struct subpacket subpacket =
        zreceive_subpacket(receiver, intake->frame);
    const uint64_t end = (uint64_t)intake->frame.value + subpacket.length;

    intake->waiting_since = stream_now(stream);
    if (subpacket.trouble != TROUBLE_NONE && stream->end != RESULT_OK)
        return LISTEN;
    if (subpacket.trouble != TROUBLE_NONE)
        return ++intake->errors < stream->settings->retries
                   ? ask_again(intake, subpacket.trouble)
                   : stop(intake, RESULT_RETRIES);
    if (end > ZMODEM_SIZE_MAX)
        return stop(intake, RESULT_TOO_LARGE);
    /* What a stale ZRPOS brings twice is stored once. */
    if (end > intake->stored) {
        const size_t fresh = (size_t)(end - intake->stored);

        if (!store(intake, receiver->data + subpacket.length - fresh, fresh))
            return stop(intake, RESULT_FILE_FAILED);
    } else if (stream_now(stream) >= receiver->give_up_at) {
        return stop(intake, RESULT_OUT_OF_STEP);
    }
    intake->frame.value = (uint32_t)end;
    if (subpacket.end == ZCRCQ || subpacket.end == ZCRCW)
        zreceive_reply(receiver, ZACK, intake->frame.value);
    return subpacket.end == ZCRCG || subpacket.end == ZCRCQ ? READ : LISTEN;
}

/* If the sender answers, gives ZCRC with that of its first `length` bytes. */
static struct header ask_for_crc(struct intake *intake, uint64_t length)
{
    struct zreceiver *receiver = intake->receiver;
    const micros deadline = stream_now(receiver->stream) + ZCRC_WAIT +
                            (micros)length * SECOND / CRC_BYTES_PER_SECOND;
    struct header header = {.type = GOT_DAMAGE};

    while (header.type != ZCRC && intake->result == RESULT_OK &&
           stream_now(receiver->stream) < deadline) {
        if (header.type == ZFILE)
            zreceive_subpacket(receiver, header);
        if (header.type == GOT_DAMAGE || header.type == ZFILE)
            zreceive_reply(receiver, ZCRC, (uint32_t)length);
        header = zread_header(&receiver->reader, deadline);
        intake->result = zreceive_other(receiver, header);
    }
    return header;
}

/* Goes on from an earlier try only if the sender's file starts the same way. */
static void try_resuming(struct intake *intake)
{
    const struct sink *sink = intake->receiver->sink;
    struct header refusal;
    uint32_t crc = 0;

    do {
        const uint64_t held = sink->find_start(sink->context, &crc);

        if (held == 0)
            return;
        refusal = ask_for_crc(intake, held);
        if (refusal.type != ZCRC)
            return;
    } while (refusal.value != crc);
    if (sink->resume(sink->context, &intake->stored))
        stream_notify(intake->receiver->stream,
                      (struct event){.kind = EVENT_RESUMED,
                                     .length = (size_t)intake->stored});
    else
        intake->result = RESULT_FILE_FAILED;
}

enum result zreceive_data(struct zreceiver *receiver)
{
    static enum state (*const step[])(struct intake *) = {
        [ASK] = ask, [LISTEN] = listen, [READ] = read_data};
    struct intake intake = {.receiver = receiver};

    if (receiver->stream->settings->zmodem.resume)
        try_resuming(&intake);
    if (intake.result == RESULT_OK &&
        receiver->stream->settings->zmodem.resume &&
        !receiver->sink->may_store(receiver->sink->context))
        return RESULT_NOT_RESUMED;
    put_off_giving_up(receiver);
    for (enum state state = intake.result == RESULT_OK ? ASK : DONE;
         state != DONE;)
        state = step[state](&intake);
    return intake.result;
}
