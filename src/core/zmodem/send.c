/*
 * state    action              event                         next state
 * START    "rz", ZRQINIT       ZRINIT                        NEXT_FILE
 *                              the same, with --escape       ESCAPE
 * ESCAPE   ZSINIT              ZACK                          NEXT_FILE
 * NEXT_FILE                    there is one                  OFFER
 *                              there is none                 FINISH
 * OFFER    ZFILE               ZRPOS, and then send_data.c   NEXT_FILE
 *                              ZSKIP                         NEXT_FILE
 *                              ZSKIP, after a repeated offer SETTLE
 *                              ZCRC: answer it, and wait on
 *                              damage: ZNAK, and wait on
 *                              ZNAK                          OFFER
 *                              silence after damage, ZRINIT  OFFER
 * SETTLE   ZSINIT              ZACK, or silence              NEXT_FILE
 *                              ZRPOS, and then send_data.c   NEXT_FILE
 * FINISH   ZFIN                ZFIN: "OO"                    DONE
 *
 * A ZRPOS in ESCAPE, or in place of ZFIN, is a failure. Any other header that
 * is not listed is stale, and ignored. Little is repeated on a timer: a person
 * may be at a dialog, and zmodem.js fails on any repeat.
 */
#include "core/zmodem/send.h"

#include "core/crc.h"
#include "core/header.h"
#include "core/zmodem/zmodem.h"

#define FINISH_WAIT (3 * SECOND)
#define ZNAK_WAIT_MIN SECOND

enum {
    /* RT-Thread offers CRC-32, and then refuses each subpacket with one. */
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
    sender->segment =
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

    /* "rz" starts the receiver, if a shell is what listens. */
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
            /* YMODEM judges for itself whether that was a prompt. */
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
 * Passes on --escape, and returns the header that ended the exchange. Its ZACK
 * comes behind the answers to all that went before. Not every receiver knows
 * ZSINIT, so silence for `wait` is no failure.
 */
static struct header exchange_zsinit(struct zsender *sender, micros wait)
{
    struct stream *stream = sender->stream;
    const bool crc32 = sender->encoding.crc32;
    const micros deadline = stream_now(stream) + wait;
    const uint32_t flags = stream->settings->zmodem.escape ? ESCCTL : 0;
    struct header header = {.type = ZNAK};
    unsigned tries = 0;

    sender->encoding.crc32 = false; /* as after any hex header */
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

/* Of the file's first `count` bytes, or with 0 of all. */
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
 * Returns when to repeat an offer whose answer came damaged, if ZNAK brings
 * nothing. mbzm and electerm ignore ZNAK, so the first repeat comes soon. Later
 * ones wait, because each restarts the timer after which zmrx would ask again.
 * So does one after a header that only broke off, since the line may be
 * stalled.
 */
static micros reoffer_at(const struct zsender *sender, micros offered_at,
                         unsigned tries)
{
    const struct stream *stream = sender->stream;
    const micros patient = offered_at + reply_wait(stream->settings);

    if (tries > 0 || sender->reader.header_broke_off)
        return patient;
    return earlier(patient,
                   stream_now(stream) +
                       wire_time(stream->link->baud, 2 * HEADER_WIRE_MAX) +
                       later(ZNAK_WAIT_MIN, stream->settings->timeout / 5));
}

/* Unless it fails, `verdict` is ZRPOS, ZSKIP, or ZNAK to repeat the offer. */
static enum result await_verdict(struct zsender *sender, unsigned tries,
                                 struct header *verdict)
{
    struct stream *stream = sender->stream;
    const struct settings *settings = stream->settings;

    zsend_flush(sender);
    const micros left_at = stream_sent_by(stream);
    const micros limit = left_at + stall_limit(settings);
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
        /* If that was a ZRPOS, a second ZFILE would end qodem. */
        if (header.type == GOT_DAMAGE) {
            zsend_znak(sender);
            deadline = earlier(deadline, reoffer_at(sender, left_at, tries));
        }
        /* It may have crossed our ZFILE, whose answer then follows. */
        if (header.type == ZRINIT)
            deadline = earlier(deadline, later(left_at, stream_now(stream)) +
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
     * A ZSKIP names no file, so the one for a second copy of this offer would
     * seem to skip the next. Or it may refuse only the second copy: Tera Term
     * has the file open by then, and repeats its ZRPOS 10 s later.
     */
    if (verdict.type == ZSKIP && tries > 1)
        verdict = exchange_zsinit(sender, reply_wait(settings));
    if (verdict.type == ZRPOS)
        return zsend_data(sender, verdict.value);
    const enum result result = zread_result(&sender->reader, verdict);

    return result == RESULT_OK ? RESULT_SKIPPED_THERE : result;
}

/*
 * Returns false if the receiver asks for data instead of ending. Each file has
 * had its answer by now, so nothing else is a failure.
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
