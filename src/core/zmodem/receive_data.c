/*
 * One file's data, from our first ZRPOS to the sender's ZEOF.
 *
 * state   action   event                                  next state
 * ASK     ZRPOS                                           LISTEN
 * LISTEN           ZDATA, here or further back            READ
 *                  ZEOF here: commit                      DONE
 *                  either, further on                     ASK
 *                  the same ZFILE again                   ASK
 *                  damage or silence                      ASK
 * READ    store    a sound subpacket; ZACK if asked       READ
 *                  the last of its frame                  LISTEN
 *                  a damaged one                          ASK
 *
 * ZFIN, ZSKIP or another ZFILE mean that the sender has left the file short.
 * A ZEOF at another position is a failure, unless damage accounts for it.
 */
#include "core/zmodem/receive.h"
#include "core/zmodem/zmodem.h"

/* Tera Term never answers ZCRC. */
#define ZCRC_WAIT (5 * SECOND)

enum {
    /* A slow sender is taken to work out a CRC at this rate. */
    CRC_BYTES_PER_SECOND = 1 << 20,
    /* Beyond the file's own size, which RT-Thread sends before it listens. */
    STALE_DATA_MAX = 1 << 16,
    SLOWEST_BAUD = 300,
    EMPTY_SUBPACKET_MAX = 11,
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
    struct header
        frame;       /* being read, with the position of its next subpacket */
    micros asked_at; /* 0 once that ZRPOS has had its ZDATA */
    bool may_have_slipped;
    bool asked_in_silence; /* for a subpacket that may only have stalled */

    /* Since `stored` last moved. */
    unsigned errors, silences;
    uint64_t discarded_before;
    micros give_up_at;
};

static enum state stop(struct intake *intake, enum result result)
{
    intake->result = result;
    return DONE;
}

static void note_progress(struct intake *intake)
{
    const struct stream *stream = intake->receiver->stream;

    intake->errors = intake->silences = 0;
    intake->discarded_before = intake->receiver->reader.discarded;
    intake->give_up_at = stream_now(stream) + silence_limit(stream->settings);
}

/*
 * CRC-16 passes a subpacket that has gained or lost a leading NUL. ZEOF's
 * position shows that, unless a ZRPOS has put the two ends back in step.
 */
static void note_length(struct intake *intake, size_t length)
{
    if (intake->frame.crc32 || length == 0 || is_power_of_two(length))
        return;
    intake->may_have_slipped |=
        length + 1 >= SUBPACKET_USUAL_MIN &&
        (is_power_of_two(length + 1) || is_power_of_two(length - 1));
}

static enum state ask(struct intake *intake)
{
    if (intake->may_have_slipped &&
        intake->stored != intake->receiver->file.size)
        return stop(intake, RESULT_OUT_OF_STEP);
    zreceive_reply(intake->receiver, ZRPOS, (uint32_t)intake->stored);
    intake->asked_at = stream_now(intake->receiver->stream);
    return LISTEN;
}

static enum state ask_again(struct intake *intake, enum trouble trouble)
{
    struct zreceiver *receiver = intake->receiver;

    if (trouble == TROUBLE_TIMEOUT)
        intake->silences++;
    else if (++intake->errors >= receiver->stream->settings->retries)
        return stop(intake, RESULT_RETRIES);
    stream_notify(receiver->stream,
                  frame_describe_retry(intake->stored, trouble));
    receiver->reader.discarding = true;
    intake->asked_in_silence |= trouble == TROUBLE_SHORT;
    return ASK;
}

/* Patient on a clean line, and quick on one that has proved lossy. */
static micros header_wait(const struct intake *intake)
{
    const struct zreceiver *receiver = intake->receiver;
    const micros timeout = receiver->stream->settings->timeout;
    const micros quick =
        2 * receiver->trip + (2 * receiver->reader.quiet << receiver->stalls);

    if (!receiver->lossy)
        return timeout;
    return earlier(backed_off(quick, intake->silences), timeout);
}

/*
 * Stale data is no silence, unless there is more than the file can account for.
 */
static bool still_flowing(struct intake *intake, uint64_t discarded_at_start)
{
    const struct zreceiver *receiver = intake->receiver;
    const uint64_t size = receiver->file.size != SIZE_UNKNOWN
                              ? receiver->file.size
                              : UNKNOWN_SIZE_GUESS;
    const uint64_t discarded = receiver->reader.discarded;

    if (discarded == discarded_at_start ||
        discarded - intake->discarded_before > 2 * size + STALE_DATA_MAX)
        return false;
    intake->give_up_at = earlier(
        intake->give_up_at +
            wire_time(SLOWEST_BAUD, (size_t)(discarded - discarded_at_start)),
        stream_now(receiver->stream) +
            silence_limit(receiver->stream->settings));
    return true;
}

static enum state take_zdata(struct intake *intake, struct header header)
{
    struct zreceiver *receiver = intake->receiver;

    if (header.value > intake->stored)
        return ask_again(intake, TROUBLE_BAD_START);
    if (intake->asked_at != 0 && intake->silences == 0) {
        const micros trip = stream_now(receiver->stream) - intake->asked_at + 1;

        receiver->trip =
            receiver->trip == 0 ? trip : earlier(receiver->trip, trip);
    }
    intake->asked_at = 0;
    intake->frame = header;
    receiver->reader.discarding = false;
    /* For an empty file, Tera Term sends no subpacket at all. */
    if (receiver->file.size == 0 &&
        zread_header_is_next(&receiver->reader, intake->give_up_at))
        return LISTEN;
    return READ;
}

static enum state take_zeof(struct intake *intake, uint32_t position)
{
    struct zreceiver *receiver = intake->receiver;
    const uint64_t size = receiver->file.size;

    /*
     * A subpacket carries no position, so one that is lost or repeated whole
     * shows only here. A ZRPOS would put the length right, but not the data.
     */
    if (position < intake->stored ||
        (position > intake->stored && intake->asked_at == 0 &&
         !receiver->reader.skipped_damage))
        return stop(intake, RESULT_OUT_OF_STEP);
    /* It may have crossed our ZRPOS, which the sender will still obey. */
    if (position != intake->stored)
        return intake->asked_at != 0 ? LISTEN
                                     : ask_again(intake, TROUBLE_SHORT);
    /* A longer file is legal, since files grow. */
    if (size != SIZE_UNKNOWN && intake->stored < size)
        return stop(intake, RESULT_SHORT);
    receiver->reader.discarding = false;
    return stop(intake, receiver->sink->commit(receiver->sink->context)
                            ? RESULT_OK
                            : RESULT_FILE);
}

static enum state take_zfile(struct intake *intake, struct header header)
{
    const struct subpacket subpacket =
        zreceive_subpacket(intake->receiver, header);

    if (subpacket.trouble != TROUBLE_NONE)
        return ask_again(intake, subpacket.trouble);
    return zreceive_is_last_offer(intake->receiver, subpacket.length)
               ? ASK
               : stop(intake, RESULT_ABANDONED);
}

static enum state listen(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    const uint64_t discarded = receiver->reader.discarded;
    const micros now = stream_now(receiver->stream);

    if (now >= intake->give_up_at)
        return stop(intake, RESULT_SILENCE);
    const struct header header =
        zread_header(&receiver->reader,
                     earlier(now + header_wait(intake), intake->give_up_at));
    const bool flowing = still_flowing(intake, discarded);

    /* The rest of a subpacket that we took for short has come after all. */
    if (intake->asked_in_silence &&
        receiver->reader.discarded - discarded > EMPTY_SUBPACKET_MAX &&
        receiver->stalls < STALLS_MAX) {
        receiver->stalls++;
        intake->errors = 0;
    }
    intake->asked_in_silence &= header.type == GOT_TIMEOUT && !flowing;
    switch (header.type) {
    case ZDATA:
        return take_zdata(intake, header);
    case ZEOF:
        return take_zeof(intake, header.value);
    case ZFILE:
        return take_zfile(intake, header);
    case ZFIN:
    case ZSKIP:
        return stop(intake, RESULT_ABANDONED);
    case GOT_DAMAGE:
    case GOT_TIMEOUT:
        receiver->lossy |=
            header.type == GOT_DAMAGE && !receiver->stream->settings->relaxed;
        /* Our ZRPOS needs its time to take effect. */
        if (flowing &&
            stream_now(receiver->stream) <
                intake->asked_at + (header.type == GOT_DAMAGE
                                        ? 2 * receiver->trip
                                        : backed_off(SECOND, intake->silences)))
            return LISTEN;
        return ask_again(intake, TROUBLE_TIMEOUT);
    default:
        intake->result = zreceive_other(receiver, header);
        return intake->result == RESULT_OK ? LISTEN : DONE;
    }
}

static bool store(struct intake *intake, const uint8_t *data, size_t length)
{
    const struct zreceiver *receiver = intake->receiver;

    for (size_t done = 0; done < length; done += SINK_WRITE_MAX)
        if (!receiver->sink->write(receiver->sink->context, data + done,
                                   length - done < SINK_WRITE_MAX
                                       ? length - done
                                       : SINK_WRITE_MAX))
            return false;
    intake->stored += length;
    stream_notify(receiver->stream,
                  (struct event){.kind = EVENT_PROGRESS, .length = length});
    note_progress(intake);
    return true;
}

static enum state read_data(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    const struct subpacket subpacket =
        zreceive_subpacket(receiver, intake->frame);
    const uint64_t end = (uint64_t)intake->frame.value + subpacket.length;

    if (subpacket.trouble != TROUBLE_NONE)
        return receiver->stream->end != RESULT_OK
                   ? LISTEN
                   : ask_again(intake, subpacket.trouble);
    if (end > ZMODEM_SIZE_MAX)
        return stop(intake, RESULT_TOO_LARGE);
    /*
     * A sender that obeys a stale ZRPOS sends some data twice. It is stored
     * once.
     */
    if (end > intake->stored) {
        const size_t fresh = (size_t)(end - intake->stored);

        if (!store(intake, receiver->data + subpacket.length - fresh, fresh))
            return stop(intake, RESULT_FILE);
    } else if (stream_now(receiver->stream) >= intake->give_up_at) {
        return stop(intake, RESULT_REPEATS);
    }
    intake->frame.value = (uint32_t)end;
    note_length(intake, subpacket.length);
    if (subpacket.end == ZCRCQ || subpacket.end == ZCRCW)
        zreceive_reply(receiver, ZACK, intake->frame.value);
    return subpacket.end == ZCRCG || subpacket.end == ZCRCQ ? READ : LISTEN;
}

/* Goes on from an earlier try only if the sender's file starts the same way. */
static enum result try_resuming(struct intake *intake)
{
    struct zreceiver *receiver = intake->receiver;
    const struct sink *sink = receiver->sink;
    uint32_t crc = 0;
    const uint64_t held = sink->find_start(sink->context, &crc);
    struct header header = {.type = GOT_DAMAGE};
    enum result result = RESULT_OK;

    if (held == 0)
        return RESULT_OK;
    const micros deadline = stream_now(receiver->stream) + ZCRC_WAIT +
                            (micros)held * SECOND / CRC_BYTES_PER_SECOND;

    while (header.type != ZCRC && result == RESULT_OK &&
           stream_now(receiver->stream) < deadline) {
        if (header.type == ZFILE)
            zreceive_subpacket(receiver, header);
        if (header.type == GOT_DAMAGE || header.type == ZFILE)
            zreceive_reply(receiver, ZCRC, (uint32_t)held);
        header = zread_header(&receiver->reader, deadline);
        result = zreceive_other(receiver, header);
    }
    if (header.type != ZCRC || header.value != crc)
        return result;
    if (!sink->resume(sink->context))
        return RESULT_FILE;
    intake->stored = held;
    stream_notify(receiver->stream, (struct event){.kind = EVENT_RESUMED,
                                                   .length = (size_t)held});
    return RESULT_OK;
}

enum result zreceive_data(struct zreceiver *receiver)
{
    static enum state (*const step[])(struct intake *) = {
        [ASK] = ask, [LISTEN] = listen, [READ] = read_data};
    struct intake intake = {.receiver = receiver};

    if (receiver->stream->settings->zmodem.resume)
        intake.result = try_resuming(&intake);
    note_progress(&intake);
    for (enum state state = intake.result == RESULT_OK ? ASK : DONE;
         state != DONE;)
        state = step[state](&intake);
    return intake.result;
}
