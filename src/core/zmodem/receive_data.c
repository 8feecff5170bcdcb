/*
 * Receives the data of one ZMODEM file, from our first ZRPOS to the sender's
 * ZEOF. "Our position" is the number of bytes stored. Data is stale if the
 * sender sent it before it saw our latest ZRPOS.
 *
 * state   event and action                                   next state
 * ASK     always: send ZRPOS with our position               LISTEN
 * LISTEN  ZDATA at or before our position                    READ
 *         ZDATA beyond our position, ZNAK, or a timeout      ASK
 *         ZEOF at our position: commit the file              DONE
 *         a duplicate of the ZFILE                           ASK
 *         a damaged header                                   ASK
 *         a ZEOF beyond our position, after damage           ASK
 *         either of those two, while stale data still flows  LISTEN
 *         the first damage after the last byte: send ZNAK    LISTEN
 * READ    a valid subpacket: store it, and ZACK if asked     READ
 *         the same, if the subpacket ends its frame          LISTEN
 *         a header after the last byte of the file           LISTEN
 *         a damaged subpacket                                ASK
 *
 * We send one ZRPOS for each error, and repeat it only after a timeout. Stale
 * data restarts that timeout, however long it keeps arriving.
 * qodem goes wrong at a second ZRPOS, and sexyz needs silence after the first.
 * But if the ZDATA that qodem sends in reply is damaged, qodem repeats an empty
 * subpacket at intervals just shorter than our timeout. Only a steady flow of
 * data therefore postpones the next ZRPOS.
 *
 * ZFIN, ZSKIP or a different ZFILE means that the sender has left the file
 * incomplete. A ZEOF at another position than ours is a failure, unless damage
 * explains it.
 */
#include "core/zmodem/receive.h"
#include "core/zmodem/zmodem.h"

/* Tera Term never replies to ZCRC, so the wait for the reply is short. */
#define ZCRC_WAIT (5 * SECOND)
#define ZNAK_WAIT SECOND

enum {
    /* We assume that even a slow sender computes a CRC at this rate. */
    CRC_BYTES_PER_SECOND = 1 << 20,
    UNKNOWN_SIZE_GUESS = 1 << 24
};

enum state {
    ASK,
    LISTEN,
    READ,
    DONE
};

/* An intake holds the progress of the file that is being received. */
struct intake {
    struct zreceiver *receiver;
    /* The result is valid once the state is DONE. */
    enum result result;
    uint64_t stored;
    /* In this copy of the ZDATA, the position is that of the next subpacket. */
    struct header frame;
    micros waiting_since;
    /* After our ZNAK, the sender has until this time to repeat its ZEOF. */
    micros znak_until;

    /* These two counts start again whenever more data is stored. */
    unsigned errors;
    uint64_t stale_subpackets;
};

static enum state stop(struct intake *intake, enum result result)
{
    intake->result = result;
    return DONE;
}

static void postpone_giving_up(struct zreceiver *receiver)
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
 * RT-Thread sends the whole file before it reads our ZRPOS. Stale subpackets
 * therefore postpone giving up, but only as many as a file of this size could
 * need. Other bytes never postpone it.
 */
static void note_stale(struct intake *intake, uint64_t subpackets)
{
    const uint64_t size = intake->receiver->file.size != SIZE_UNKNOWN
                              ? intake->receiver->file.size
                              : UNKNOWN_SIZE_GUESS;

    intake->stale_subpackets += subpackets;
    if (subpackets > 0 &&
        intake->stale_subpackets <= size / SUBPACKET_USUAL_MIN)
        postpone_giving_up(intake->receiver);
}

static enum state take_zdata(struct intake *intake, struct header header)
{
    struct zreceiver *receiver = intake->receiver;

    if (header.value > intake->stored)
        return ask_again(intake, TROUBLE_BAD_START);
    if (receiver->round_trip == 0)
        receiver->round_trip =
            stream_now(receiver->stream) - intake->waiting_since;
    intake->frame = header;
    receiver->reader.discarding = false;
    return READ;
}

static enum state take_zeof(struct intake *intake, uint32_t position)
{
    struct zreceiver *receiver = intake->receiver;
    const uint64_t size = receiver->file.size;

    if (position > intake->stored && receiver->reader.discarding)
        return LISTEN; /* The ZEOF crossed our ZRPOS, which still applies. */
    if (position > intake->stored && receiver->reader.skipped_damage)
        return ask_again(intake, TROUBLE_SHORT);
    /*
     * A subpacket carries no position, so the loss or duplication of a whole
     * subpacket shows only here. A ZRPOS would correct the file's length, but
     * not its contents.
     */
    if (position != intake->stored)
        return stop(intake, RESULT_OUT_OF_STEP);
    /* A file may be longer than announced, as it can grow while it is sent. */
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
 * Handles a damaged header. Once every byte of the file has arrived, that
 * header must be the ZEOF. qodem and sexyz abort at a ZRPOS whose position is
 * the file's size, so ZNAK is tried first. sz does not repeat its ZEOF for a
 * ZNAK, and gets the ZRPOS soon afterwards.
 */
static enum state take_damage(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;

    if (intake->stored != receiver->file.size || intake->znak_until > 0 ||
        receiver->reader.header_timed_out)
        return ask_again(intake, TROUBLE_BAD_START);
    zreceive_reply(receiver, ZNAK, 0);
    intake->znak_until =
        stream_sent_by(receiver->stream) + 2 * receiver->round_trip + ZNAK_WAIT;
    return LISTEN;
}

/* Returns the time at which ZRPOS is sent again if the sender stays silent. */
static micros ask_again_at(const struct intake *intake)
{
    const struct zreceiver *receiver = intake->receiver;
    const struct zreader *reader = &receiver->reader;

    if (intake->znak_until > intake->waiting_since)
        return intake->znak_until;
    return later(intake->waiting_since,
                 reader->discarding ? reader->stale_data_until : 0) +
           receiver->stream->settings->timeout;
}

static enum state listen(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    struct zreader *reader = &receiver->reader;
    const micros now = stream_now(receiver->stream);
    const micros timeout_at = ask_again_at(intake);
    const uint64_t skipped = reader->skipped_subpackets;

    if (now >= receiver->give_up_at)
        return stop(intake, RESULT_SILENCE);
    if (now >= timeout_at)
        return ask_again(intake, TROUBLE_TIMEOUT);
    const struct header header =
        zread_header(reader, earlier(timeout_at, receiver->give_up_at));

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
        intake->result = zreceive_common_header(receiver, header);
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
    postpone_giving_up(receiver);
    return true;
}

static enum state read_data(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    struct stream *stream = receiver->stream;

    /*
     * After the last byte, Tera Term and qodem send ZEOF without having ended
     * the frame.
     */
    if (intake->frame.value == receiver->file.size &&
        zread_header_is_next(&receiver->reader,
                             stream_now(stream) + stream->settings->timeout))
        return LISTEN;
    const struct subpacket subpacket =
        zreceive_subpacket(receiver, intake->frame);
    const uint64_t end = (uint64_t)intake->frame.value + subpacket.length;

    intake->waiting_since = stream_now(stream);
    /* If the line has closed or the sender has cancelled, LISTEN reports that.
     */
    if (subpacket.trouble != TROUBLE_NONE && stream->end != RESULT_OK)
        return LISTEN;
    if (subpacket.trouble != TROUBLE_NONE)
        return ++intake->errors < stream->settings->retries
                   ? ask_again(intake, subpacket.trouble)
                   : stop(intake, RESULT_RETRIES);
    if (end > ZMODEM_SIZE_MAX)
        return stop(intake, RESULT_TOO_LARGE);
    /* A stale ZRPOS can bring duplicate data, so only new bytes are stored. */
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

/*
 * Asks the sender for the CRC of the first `length` bytes of its file. Returns
 * a ZCRC header that holds the CRC, or a header of another type if no reply
 * came.
 */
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
        intake->result = zreceive_common_header(receiver, header);
    }
    return header;
}

/*
 * Resumes from the data of an earlier transfer, but only if the sender's file
 * starts with the same bytes.
 */
static void try_resuming(struct intake *intake)
{
    const struct sink *sink = intake->receiver->sink;
    struct header reply;
    uint32_t crc = 0;

    do {
        const uint64_t length =
            sink->next_resume_candidate(sink->context, &crc);

        if (length == 0)
            return;
        reply = ask_for_crc(intake, length);
        if (reply.type != ZCRC)
            return;
    } while (reply.value != crc);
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
    postpone_giving_up(receiver);
    for (enum state state = intake.result == RESULT_OK ? ASK : DONE;
         state != DONE;)
        state = step[state](&intake);
    return intake.result;
}
