/*
 * Runs the ZMODEM sender's side of a batch. zmodem_send(), at the end of this
 * file, goes through these functions in order:
 *
 * 1. start() sends "rz" and ZRQINIT, unless it is only to listen, and waits
 *    for ZRINIT. take_zrinit() then applies the receiver's flags and limits.
 * 2. ask_to_escape() sends ZSINIT and waits for its ZACK. It runs only with
 *    --escape, and only if the receiver has not asked for escapes itself.
 * 3. offer_file() runs for each file. It sends ZFILE, the "offer", and
 *    await_verdict() waits for the reply:
 *
 *      ZRPOS    zsend_data() in send_data.c sends the file.
 *      ZSKIP    The file is skipped. If the offer had been repeated,
 *               exchange_zsinit() first waits for any late replies, and a
 *               ZRPOS among them starts the file after all.
 *      ZNAK     The offer is repeated.
 *      ZCRC     answer_zcrc() sends the CRC, and the wait goes on.
 *      damage   ZNAK is sent. If no reply follows, the offer is repeated.
 *      ZRINIT   If no other reply follows, the offer is repeated.
 *
 * 4. finish() sends ZFIN, waits for the receiver's ZFIN, and sends "OO".
 *
 * A ZRPOS in step 2, or in place of the receiver's ZFIN, is a failure. A header
 * that a step does not expect is taken to be stale, and is ignored. Silence
 * alone does not repeat ZRQINIT or ZFILE, because a person may be busy with a
 * file dialog, and zmodem.js fails at any duplicate.
 */
#include "core/zmodem/send.h"

#include "core/crc.h"
#include "core/header.h"
#include "core/zmodem/zmodem.h"

#define FINISH_WAIT (3 * SECOND)
#define ZNAK_WAIT_MIN SECOND

enum {
    /*
     * RT-Thread offers CRC-32, but then rejects every subpacket that uses it.
     * An offer that has failed this many times is repeated with CRC-16.
     */
    ZNAKS_TO_DROP_CRC32 = 3,
    FINISH_TRIES = 3
};

/* Sends what is queued, and reads one header. */
static struct header exchange(struct zsender *sender, micros deadline)
{
    zsend_flush(sender);
    const struct header header = zread_header(&sender->reader, deadline);

    if (header.type < GOT_UNKNOWN) {
        stream_note_heard(sender->stream);
        sender->znaks = 0;
    }
    return header;
}

static void take_zrinit(struct zsender *sender, uint32_t value)
{
    const struct zmodem_settings *settings = &sender->stream->settings->zmodem;
    const unsigned flags = value >> ZF0_SHIFT;
    const size_t buffer = value & 0xffff;
    size_t packet_max = SUBPACKET_SENT_MAX;

    if (settings->packet_max > 0 && settings->packet_max < packet_max)
        packet_max = settings->packet_max;
    if (buffer > 0 && buffer < packet_max)
        packet_max = buffer;
    stream_note_peer(sender->stream);
    sender->reader.awaits_zrinit = false;
    sender->escape_controls = (flags & ESCCTL) != 0;
    sender->segment_size =
        buffer == 0 && (~flags & (CANFDX | CANOVIO)) != 0 ? packet_max : buffer;
    frame_set_encoding(&sender->encoding,
                       (flags & CANFC32) != 0 && !settings->crc16,
                       sender->escape_controls || settings->escape);
    window_init(&sender->window, packet_max, settings->window_max);
}

static enum result start(struct zsender *sender)
{
    struct stream *stream = sender->stream;
    const micros deadline = stream_now(stream) + stream->settings->wait;
    const bool announce = !stream->settings->zmodem.unannounced;

    /* If a shell is at the other end, "rz" makes it start the receiver. */
    if (announce) {
        stream_watch_for_refusal(stream, WATCH_START_OF_RZ);
        zsend_text(sender, "rz\r");
        zsend_hex_header(sender, ZRQINIT, 0);
    }
    for (unsigned repeats = 0; stream_now(stream) < deadline;) {
        const struct header header = exchange(sender, deadline);

        if (header.type == ZRINIT) {
            take_zrinit(sender, header.value);
            return RESULT_OK;
        }
        if (header.type == GOT_PROMPT) {
            /*
             * The YMODEM sender rereads the input, and judges the prompt
             * itself.
             */
            stream_unread(stream, SIZE_MAX);
            return RESULT_FALL_BACK;
        }
        if (zread_result(&sender->reader, header) != RESULT_OK)
            return zread_result(&sender->reader, header);
        if (header.type == ZCHALLENGE)
            zsend_hex_header(sender, ZACK, header.value);
        if (announce && (header.type == ZNAK || header.type == GOT_DAMAGE) &&
            ++repeats < stream->settings->retries)
            zsend_hex_header(sender, ZRQINIT, 0);
    }
    return RESULT_NO_PEER;
}

/*
 * Sends ZSINIT, which passes --escape on to the receiver, and returns the
 * header that ended the exchange. The ZACK for a ZSINIT arrives after the
 * replies to everything that was sent earlier. Not every receiver supports
 * ZSINIT, so it is no failure if nothing comes within `wait`.
 */
static struct header exchange_zsinit(struct zsender *sender, micros wait)
{
    struct stream *stream = sender->stream;
    const bool crc32 = sender->encoding.crc32;
    const micros deadline = stream_now(stream) + wait;
    const uint32_t flags = stream->settings->zmodem.escape ? ESCCTL : 0;
    struct header header = {.type = ZNAK};
    unsigned tries = 0;

    /* A subpacket that follows a hex header always uses CRC-16. */
    sender->encoding.crc32 = false;
    while (header.type != ZACK && header.type != ZRPOS &&
           zread_result(&sender->reader, header) == RESULT_OK &&
           stream_now(stream) < deadline) {
        if ((header.type == ZNAK || header.type == GOT_DAMAGE) &&
            tries++ < stream->settings->retries) {
            zsend_hex_header(sender, ZSINIT, flags << ZF0_SHIFT);
            sender->data[0] = '\0';
            zsend_subpacket(sender, 1, ZCRCW, SIZE_UNKNOWN);
        }
        header = exchange(sender, deadline);
    }
    sender->encoding.crc32 = crc32;
    return header;
}

static enum result ask_to_escape(struct zsender *sender)
{
    const struct header header =
        exchange_zsinit(sender, sender->stream->settings->timeout);

    return header.type == ZRPOS ? RESULT_OUT_OF_STEP
                                : zread_result(&sender->reader, header);
}

/*
 * Queues a ZCRC with the CRC-32 of the file's first `count` bytes, or of the
 * whole file if `count` is 0. Returns false if the file cannot be read.
 */
static bool answer_zcrc(struct zsender *sender, uint32_t count)
{
    const struct source *source = sender->source;
    uint64_t left = count > 0 ? count : ZMODEM_SIZE_MAX;
    uint32_t crc = 0;
    size_t got = 0;

    if (!source->seek(source->context, 0))
        return false;
    do {
        if (!source->read(source->context, sender->data,
                          least(left, SUBPACKET_SENT_MAX), &got))
            return false;
        crc = crc32(crc, sender->data, got);
        left -= got;
    } while (got == SUBPACKET_SENT_MAX && left > 0);
    zsend_hex_header(sender, ZCRC, crc);
    return true;
}

/*
 * Returns the time at which to repeat an offer if its reply was damaged and our
 * ZNAK has no effect. mbzm and electerm ignore ZNAK, so the first repeat comes
 * soon. Later repeats wait for the full timeout, because each one restarts the
 * timer after which zmrx would repeat its reply. The first repeat also waits if
 * the reply only stopped short, since the line may be stalled.
 */
static micros reoffer_at(const struct zsender *sender, micros offered_at,
                         unsigned tries)
{
    const struct stream *stream = sender->stream;
    const micros full_wait_ends = offered_at + reply_wait(stream->settings);

    if (tries > 0 || sender->reader.header_timed_out)
        return full_wait_ends;
    return earlier(full_wait_ends,
                   stream_now(stream) +
                       wire_time(stream->link->baud, 2 * HEADER_WIRE_MAX) +
                       later(ZNAK_WAIT_MIN, stream->settings->timeout / 5));
}

/*
 * Waits for the receiver's reply to an offer. If the result is RESULT_OK,
 * `verdict` is ZRPOS, ZSKIP, or ZNAK. ZNAK means that the offer must be
 * repeated.
 */
static enum result await_verdict(struct zsender *sender, unsigned tries,
                                 struct header *verdict)
{
    struct stream *stream = sender->stream;
    const struct settings *settings = stream->settings;

    zsend_flush(sender);
    const micros sent_at = stream_sent_by(stream);
    const micros limit = sent_at + stall_limit(settings);
    micros deadline = limit;

    *verdict = (struct header){.type = ZNAK};
    for (unsigned crcs = 0; stream_now(stream) < deadline;) {
        const struct header header = exchange(sender, deadline);

        if (header.type == ZRPOS || header.type == ZSKIP ||
            zread_result(&sender->reader, header) != RESULT_OK) {
            *verdict = header;
            return zread_result(&sender->reader, header);
        }
        if (header.type == ZNAK)
            return RESULT_OK;
        /*
         * The damaged reply may have been a ZRPOS, after which a second ZFILE
         * would make qodem abort. ZNAK is therefore tried first.
         */
        if (header.type == GOT_DAMAGE) {
            zsend_znak(sender);
            deadline = earlier(deadline, reoffer_at(sender, sent_at, tries));
        }
        /* A ZRINIT may have crossed our ZFILE, whose reply is still due. */
        if (header.type == ZRINIT)
            deadline = earlier(deadline, later(sent_at, stream_now(stream)) +
                                             settings->timeout / 2);
        if (header.type == ZCRC && crcs++ < settings->retries) {
            if (!answer_zcrc(sender, header.value))
                return RESULT_FILE_FAILED;
            deadline = stream_now(stream) + silence_limit(settings);
        }
    }
    return deadline < limit ? RESULT_OK : RESULT_SILENCE;
}

static enum result offer_file(struct zsender *sender)
{
    const struct settings *settings = sender->stream->settings;
    const uint32_t options = (uint32_t)settings->zmodem.conversion
                                 << ZF0_SHIFT |
                             (uint32_t)settings->zmodem.management << ZF1_SHIFT;
    struct header verdict = {.type = ZNAK};
    unsigned tries = 0;

    if (sender->file.size != SIZE_UNKNOWN &&
        sender->file.size > ZMODEM_SIZE_MAX)
        return RESULT_TOO_LARGE;
    for (; verdict.type == ZNAK; tries++) {
        const size_t length = header_build(sender->data, &sender->file);

        if (length == 0 || tries == settings->retries)
            return length == 0 ? RESULT_HEADER_NAME : RESULT_RETRIES;
        if (tries > 0)
            stream_notify(sender->stream,
                          frame_describe_retry(0, TROUBLE_REFUSED));
        sender->encoding.crc32 &= tries < ZNAKS_TO_DROP_CRC32;
        zsend_binary_header(sender, ZFILE, options);
        zsend_subpacket(sender, length, ZCRCW, SIZE_UNKNOWN);
        const micros offered_at = stream_now(sender->stream);
        const enum result result = await_verdict(sender, tries, &verdict);

        if (result != RESULT_OK)
            return result;
        window_begin_file(&sender->window, sender->stream->link->baud,
                          stream_now(sender->stream) - offered_at);
    }
    /*
     * A ZSKIP does not name its file. After a repeated offer, the ZSKIP for the
     * duplicate would therefore seem to skip the next file. The ZSKIP may also
     * refuse only the duplicate: Tera Term has the file open by then, and
     * repeats its ZRPOS 10 s later. An exchange of ZSINIT and ZACK collects
     * these late replies.
     */
    if (verdict.type == ZSKIP && tries > 1)
        verdict = exchange_zsinit(sender, reply_wait(settings));
    if (verdict.type == ZRPOS)
        return zsend_data(sender, verdict.value);
    const enum result result = zread_result(&sender->reader, verdict);

    return result == RESULT_OK ? RESULT_SKIPPED_THERE : result;
}

/*
 * Ends the batch with ZFIN and "OO". Returns false if the receiver asks for
 * data instead of ending. Every file has been confirmed or skipped by now, so
 * nothing else counts as a failure.
 */
static bool finish(struct zsender *sender)
{
    struct stream *stream = sender->stream;
    struct header header = {.type = GOT_NOTHING};
    bool wants_data = false;

    for (unsigned tries = 0; tries < FINISH_TRIES && header.type != ZFIN;
         tries++) {
        const micros deadline =
            stream_now(stream) + FINISH_WAIT +
            wire_time(stream->link->baud, 2 * HEADER_WIRE_MAX);

        zsend_hex_header(sender, ZFIN, 0);
        do {
            header = exchange(sender, deadline);
            wants_data |= header.type == ZRPOS;
            if (zread_result(&sender->reader, header) != RESULT_OK)
                return !wants_data;
        } while (header.type != ZFIN && header.type != ZNAK &&
                 header.type != GOT_DAMAGE && stream_now(stream) < deadline);
    }
    if (header.type == ZFIN)
        zsend_text(sender, "OO");
    zsend_flush(sender);
    return header.type == ZFIN || !wants_data;
}

enum result zmodem_send(struct stream *stream, const struct source *source)
{
    struct zsender sender = {
        .stream = stream,
        .source = source,
        .reader = {.stream = stream, .awaits_zrinit = true}};
    enum result batch = RESULT_OK;
    enum result result = start(&sender);

    if (result == RESULT_OK && stream->settings->zmodem.escape &&
        !sender.escape_controls)
        result = ask_to_escape(&sender);
    while (result == RESULT_OK) {
        const enum source_status next =
            source->next(source->context, &sender.file);

        if (next == SOURCE_FAILED)
            return RESULT_FILE_FAILED;
        if (next == SOURCE_EXHAUSTED)
            return finish(&sender) ? batch : RESULT_OUT_OF_STEP;
        stream_notify(stream, (struct event){.kind = EVENT_FILE_BEGUN,
                                             .file = &sender.file});
        result = offer_file(&sender);
        if (result == RESULT_OK)
            stream_notify(stream, (struct event){.kind = EVENT_FILE_DONE});
        if (result == RESULT_SKIPPED_THERE) {
            stream_notify(stream, (struct event){.kind = EVENT_FILE_SKIPPED,
                                                 .file = &sender.file,
                                                 .trouble = TROUBLE_REFUSED});
            batch = result;
            result = RESULT_OK;
        }
    }
    return result;
}
