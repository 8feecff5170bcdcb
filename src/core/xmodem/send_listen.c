/*
 * This file reads the receiver's side of the line for the sender, and decides
 * which bytes are real prompts and replies. The same bytes can also turn up in
 * a boot log, in noise, or in an echo of our own data.
 */
#include "core/xmodem/send_listen.h"

#include "core/encoding.h"

/* Letters this close together make a word, however slowly the device prints. */
#define WORD_GAP (250 * MILLISECOND)
/*
 * A boot log may pause after a word such as "MMC", so a prompt that ends a word
 * or a burst of junk needs this much silence after it. If it was false, the
 * real prompt usually comes within that time.
 */
#define WORD_END_QUIET (1500 * MILLISECOND)
/*
 * Once a device is printing, a C may be the start of its next line, so the C
 * needs this much silence after it.
 */
#define PRINTING_QUIET (500 * MILLISECOND)

enum {
    /*
     * Noise explains this many bytes of junk. Among more junk than that, an ACK
     * or NAK may have come about by chance.
     */
    JUNK_TOLERATED = 2,
    /* A device's log may grow by this many bytes from one block to the next. */
    PRINTED_MARGIN = 16,
    /*
     * A short log line, such as "Writing block 1 of 200", has about this many
     * bytes.
     */
    PRINTED_GUESS = 24,
    NOTHING = -1
};

/* A UTF-8 character counts as junk only until its last byte has come. */
static void count_junk(struct listener *listener, int byte)
{
    if (listener->utf8_remaining > 0 && utf8_continues(byte)) {
        listener->junk -= --listener->utf8_remaining == 0 ? 1 : 0;
        return;
    }
    listener->utf8_remaining = (unsigned)utf8_length(byte) - 1;
    if (!is_text(byte) && byte != ACK && byte != NAK)
        listener->junk++;
}

/*
 * Returns whether the byte is an ACK with one bit flipped. The printable cases,
 * F and &, are excluded, since a device may print either as it starts to erase.
 */
static bool is_garbled_ack(uint8_t byte)
{
    const unsigned flipped = byte ^ (unsigned)ACK;

    return flipped != 0 && (flipped & (flipped - 1)) == 0 &&
           (byte < ' ' || byte > '~');
}

static int hear(struct listener *listener, micros deadline)
{
    struct stream *stream = listener->stream;
    const micros before_at = stream->heard_at;
    const bool is_own_echo = stream->own_echo_due > 0;
    const int byte = stream_hear(stream, deadline);

    if (byte < 0)
        return byte;
    if (stream->heard_at - before_at >= stream_quiet_time(stream))
        listener->junk = listener->utf8_remaining = 0;
    count_junk(listener, byte);
    listener->bytes_heard++;
    listener->printed += is_own_echo || byte == ACK || byte == NAK ? 0 : 1;
    if (listener->junk <= JUNK_TOLERATED) {
        listener->acks += byte == ACK ? 1 : 0;
        listener->naks += byte == NAK ? 1 : 0;
    }
    if (byte == NAK) {
        listener->nak_in_burst =
            stream->heard_at - listener->nak_at < stream_quiet_time(stream);
        listener->nak_at = stream->heard_at;
    }
    if (is_text(byte) || listener->junk > JUNK_TOLERATED)
        listener->printed_at = stream->heard_at;
    if (byte == ACK) {
        listener->acked_at = stream->heard_at;
        listener->silence_before_ack = stream->heard_at - before_at;
        listener->ack_followed_garbled_ack =
            is_garbled_ack(listener->last_byte);
    }
    listener->last_byte = (uint8_t)byte;
    return byte;
}

void listen_reset_counts(struct listener *listener)
{
    listener->acks = listener->naks = 0;
}

/*
 * The limit depends on the number of copies, because some receivers log every
 * copy of a block. It allows for one extra log message, since the message for
 * the previous block may have come after that block's ACK.
 */
bool listen_printed_too_much(const struct listener *listener, unsigned copies,
                             bool early)
{
    const uint64_t usual = early && listener->most_printed < PRINTED_GUESS
                               ? PRINTED_GUESS
                               : listener->most_printed;

    return listener->printed >= (copies + 1) * usual + PRINTED_MARGIN;
}

/* Records that the receiver is alive if it has replied, and returns `reply`. */
static enum reply note_reply(struct listener *listener, enum reply reply)
{
    if (reply == REPLY_NONE || ends_transfer(reply))
        return reply;
    if ((reply == REPLY_ACK || reply == REPLY_NAK) &&
        listener->printed > listener->most_printed)
        listener->most_printed = listener->printed;
    listener->printed = 0;
    data_echo_note_reply(&listener->stream->data_echo);
    return reply;
}

/*
 * Resets the count of printed bytes at a prompt, because a banner does not show
 * how much the device prints for each block. Returns `prompt`.
 */
static enum reply note_prompt(struct listener *listener, enum reply prompt)
{
    if (prompt != REPLY_NONE)
        listener->printed = 0;
    return prompt;
}

enum result listen_result(const struct listener *listener, enum reply reply)
{
    if (reply == REPLY_CANCEL)
        return RESULT_CANCELLED;
    return reply == REPLY_LINE_ENDED ? listener->stream->end : RESULT_OK;
}

enum reply listen_discard(struct listener *listener)
{
    int byte = 0;

    for (size_t i = 0; i < STREAM_QUEUE_MAX && byte >= 0; i++) {
        byte = hear(listener, 0);
        if (byte == CAN && listener->stream->cans >= 2)
            return REPLY_CANCEL;
    }
    return byte == INPUT_END ? REPLY_LINE_ENDED : REPLY_NONE;
}

static enum reply as_prompt(const struct listener *listener, int byte)
{
    if (byte == PROMPT_STREAM && listener->stream->settings->batch)
        return REPLY_G;
    return byte == NAK ? REPLY_NAK : byte == PROMPT_CRC ? REPLY_C : REPLY_NONE;
}

/*
 * Returns whether the byte is part of a prompt that began with C. CP/M's XM
 * sends "CK", and ST's secure bootloader erases its C with a backspace and a
 * dot. Those bytes would otherwise make the C look like text.
 */
static bool trails_c(int byte, int before)
{
    return (byte == PROMPT_1K && before == PROMPT_CRC) || byte == BACKSPACE ||
           (before == BACKSPACE && (byte == '.' || byte == ' '));
}

/*
 * Returns whether a first prompt may be just the last byte of a word or of
 * junk.
 */
static bool may_be_false_prompt(const struct listener *listener, int prompt,
                                int before)
{
    const int letter = before | 0x20;
    const bool in_word =
        (before >= '0' && before <= '9') || (letter >= 'a' && letter <= 'z');
    const bool ends_word = prompt != NAK && in_word && before != PROMPT_1K &&
                           as_prompt(listener, before) == REPLY_NONE;
    const bool ends_junk = listener->junk > JUNK_TOLERATED && !is_text(before);

    return !listener->stream->peer_seen && (ends_word || ends_junk);
}

static bool is_cancelled(const struct stream *stream, int byte)
{
    return stream->peer_seen ? stream->cans >= 2
                             : byte == ETX && stream->settings->is_own_terminal;
}

enum reply listen_for_prompt(struct listener *listener, micros deadline,
                             micros quiet)
{
    struct stream *stream = listener->stream;
    /* The pending prompt is returned if no other byte comes by `until`. */
    enum reply pending = REPLY_NONE;
    micros until = deadline;
    int before = NOTHING;

    while (stream->heard_at < deadline) {
        const micros before_at = stream->heard_at;
        const int byte = hear(listener, until);
        micros wait = quiet;

        if (byte < 0)
            return byte == INPUT_TIMEOUT || pending == REPLY_CANCEL
                       ? note_prompt(listener, pending)
                       : REPLY_LINE_ENDED;
        if (is_cancelled(stream, byte))
            return REPLY_CANCEL;
        before = stream->heard_at - before_at > WORD_GAP ? NOTHING : before;
        if (stream->cans >= 2) {
            /*
             * The cancel is only pending, since a prompt after it would show
             * that the cancel is left over from an earlier transfer.
             */
            pending = REPLY_CANCEL;
        } else if (as_prompt(listener, byte) != REPLY_NONE &&
                   !stream_heard_echo(stream)) {
            pending = as_prompt(listener, byte);
            wait = may_be_false_prompt(listener, byte, before) ? WORD_END_QUIET
                                                               : quiet;
        } else if (pending == REPLY_C && trails_c(byte, before)) {
            wait = later(quiet, until - before_at);
        } else if (pending != REPLY_CANCEL) {
            pending = REPLY_NONE;
        }
        before = byte;
        until = pending == REPLY_NONE ? deadline : stream->heard_at + wait;
    }
    return REPLY_NONE;
}

/*
 * Returns the reply that a byte stands for, provided that silence follows it.
 * `before` is the previous byte, or NOTHING if silence came before this byte.
 */
static enum reply as_reply(int byte, int before, enum reply so_far)
{
    if (byte == ACK || byte == NAK)
        return byte == ACK ? REPLY_ACK : REPLY_NAK;
    if (byte == PROMPT_CRC && (before < ' ' || before > '~'))
        return REPLY_C;
    return so_far == REPLY_C && (byte == PROMPT_CRC || trails_c(byte, before))
               ? REPLY_C
               : REPLY_NONE;
}

/*
 * A block's CRC can end in the letter C, and the echo of that C would ask for
 * copy after copy. So if the device may be echoing the block, a C counts only
 * if silence comes before it too.
 */
static bool may_be_echoed_c(const struct listener *listener, int before,
                            int byte)
{
    return byte == PROMPT_CRC && before != NOTHING &&
           (listener->stream->data_echo.is_suspected ||
            (listener->junk > JUNK_TOLERATED &&
             listen_printed_too_much(listener, 1, true)));
}

/*
 * Returns whether an ACK or NAK may be part of an echo of our block. dash
 * quotes a command that it cannot find byte for byte, so the number of block 6
 * comes back as an ACK. Such a byte is recognised by its neighbour, because the
 * same pair of bytes occurs in the block.
 */
static bool may_be_quoted(const struct listener *listener, int before,
                          uint8_t byte)
{
    struct stream *stream = listener->stream;
    const struct data_echo *echo = &stream->data_echo;

    if (before == NOTHING || echo->start == echo->end)
        return false;
    /*
     * Until an echo is suspected, the only evidence is the junk that an echo of
     * the block's head would produce.
     */
    if (!echo->is_suspected && listener->junk == 0)
        return false;
    if ((echo->is_suspected || !is_text(before)) &&
        data_echo_holds_pair(echo, (uint8_t)before, byte))
        return true;
    const int after =
        stream_peek(stream, stream->heard_at + stream_quiet_time(stream));

    return after >= 0 && (echo->is_suspected || !is_text(after)) &&
           data_echo_holds_pair(echo, byte, (uint8_t)after);
}

/*
 * Returns whether the byte can be accepted as a reply at once. Any other reply
 * counts only if silence follows it.
 */
static bool is_certain_reply(const struct listener *listener, int before,
                             int byte)
{
    return (byte == ACK || byte == NAK) && listener->junk <= JUNK_TOLERATED &&
           !may_be_quoted(listener, before, (uint8_t)byte);
}

/* Returns the time to which the byte just heard extends the wait, or 0. */
static micros extended_deadline(const struct stream *stream, bool is_printing)
{
    const struct data_echo *echo = &stream->data_echo;

    /* A live receiver may print a block first, and then erase its flash. */
    return later(is_printing ? stream->heard_at + stream->settings->timeout : 0,
                 echo->is_suspected
                     ? echo->last_match_at + reply_wait(stream->settings)
                     : 0);
}

enum reply listen_through_text(struct listener *listener, micros deadline,
                               micros limit)
{
    const struct stream *stream = listener->stream;
    /* The pending reply is returned if no other byte comes by `until`. */
    enum reply pending = REPLY_NONE;
    micros until = deadline;
    int before = NOTHING;
    bool printing = false;

    do {
        const micros before_at = stream->heard_at;
        const int byte = hear(listener, until);

        if (byte < 0)
            return byte == INPUT_TIMEOUT ? note_reply(listener, pending)
                                         : REPLY_LINE_ENDED;
        if (stream->cans >= 2)
            return REPLY_CANCEL;
        if (listen_must_abandon(listener))
            return REPLY_NONE;
        if (stream->heard_at - before_at >= stream_quiet_time(stream))
            before = NOTHING;
        pending = pending != REPLY_C && may_be_echoed_c(listener, before, byte)
                      ? REPLY_NONE
                      : as_reply(byte, before, pending);
        if (is_certain_reply(listener, before, byte))
            return note_reply(listener, pending);
        const bool is_printing = pending == REPLY_NONE && listener->junk == 0;

        printing |= is_printing;
        deadline = later(
            deadline, earlier(extended_deadline(stream, is_printing), limit));
        const micros quiet = pending == REPLY_C && printing
                                 ? PRINTING_QUIET
                                 : stream_quiet_time(stream);

        before = byte;
        until = pending == REPLY_NONE ? deadline : stream->heard_at + quiet;
    } while (stream->heard_at < deadline);
    return REPLY_NONE;
}

enum reply listen_for_reply(struct listener *listener, micros deadline)
{
    return listen_through_text(listener, deadline, deadline);
}
