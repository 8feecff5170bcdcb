#include "core/xmodem/send_listen.h"

#include "core/xmodem/send_banner.h"

/* Letters this close together make a word, however slowly the device prints. */
#define WORD_GAP (250 * MILLISECOND)
/* A boot log may pause after "MMC". A real prompt usually comes sooner. */
#define WORD_END_QUIET (1500 * MILLISECOND)
/* Once a device is printing, a C may be the start of its next line. */
#define CHATTER_QUIET (500 * MILLISECOND)

static bool is_prompt(const struct channel *channel, int byte)
{
    return byte == NAK || byte == PROMPT_CRC ||
           (byte == PROMPT_STREAM && channel->settings->batch);
}

static bool is_alphanumeric(int byte)
{
    return (byte >= '0' && byte <= '9') || (byte >= 'A' && byte <= 'Z') ||
           (byte >= 'a' && byte <= 'z');
}

/* CP/M's XM says "CK". ST's secure bootloader rubs its C out with a dot. */
static bool trails_c(int byte, int before)
{
    return (byte == PROMPT_1K && before == PROMPT_CRC) || byte == BACKSPACE ||
           (before == BACKSPACE && (byte == '.' || byte == ' '));
}

/* Whether a prompt may be only the end of a word, or of a burst of junk. */
static bool may_be_chance(const struct channel *channel, int prompt, int before)
{
    const bool ends_word = prompt != NAK && is_alphanumeric(before) &&
                           !is_prompt(channel, before) && before != PROMPT_1K;
    const bool ends_junk = channel->junk > JUNK_TOLERATED && !is_text(before);

    return !channel->started && (ends_word || ends_junk);
}

int listen_for_prompt(struct channel *channel, micros deadline,
                      micros least_quiet)
{
    const struct settings *settings = channel->settings;
    size_t echoed = channel->started ? settings->command_length : 0;
    int candidate = NO_BYTE; /* a prompt or CAN, if quiet follows */
    int before = NO_BYTE;
    struct banner banner = {0};
    micros until = deadline;

    while (channel_ok(channel) && channel->heard_at < deadline) {
        const micros before_at = channel->heard_at;
        const int byte = channel_hear(channel, until);

        if (byte == NO_BYTE)
            break;
        if (channel->heard_at - before_at > WORD_GAP)
            before = NO_BYTE;
        micros quiet = least_quiet;

        if (echoed < settings->command_length &&
            byte == settings->command[echoed]) {
            echoed++;
            candidate = NO_BYTE;
        } else if (channel_cancel_heard(channel)) {
            /* One left from an earlier transfer has a prompt after it. */
            candidate = CAN;
            if (channel->started)
                break;
        } else if (is_prompt(channel, byte)) {
            candidate = byte;
            quiet =
                may_be_chance(channel, byte, before) ? WORD_END_QUIET : quiet;
        } else if (candidate == PROMPT_CRC && trails_c(byte, before)) {
            quiet = later(quiet, until - before_at);
        } else if (candidate != CAN) {
            candidate = NO_BYTE;
        }
        banner_add(&banner, (uint8_t)byte);
        before = byte;
        until = candidate == NO_BYTE ? deadline : channel->heard_at + quiet;
    }
    if (candidate == CAN) {
        channel_forgive(channel, RESULT_LINE_CLOSED);
        channel_fail(channel, RESULT_CANCELLED);
    }
    const bool settled = channel_ok(channel) && channel_now(channel) >= until;

    if (settled && candidate != NO_BYTE && !settings->batch &&
        banner_says_ymodem(&banner))
        channel_fail(channel, RESULT_PEER_WANTS_BATCH);
    return settled && channel_ok(channel) ? candidate : NO_BYTE;
}

/* What a byte means if quiet follows it. `before` is NO_BYTE after quiet. */
static enum reply meaning(int byte, int before, enum reply so_far)
{
    if (byte == ACK)
        return REPLY_ACK;
    if (byte == NAK)
        return REPLY_NAK;
    if (byte == PROMPT_CRC && (before < ' ' || before > '~'))
        return REPLY_C;
    if (so_far == REPLY_C && (byte == PROMPT_CRC || trails_c(byte, before)))
        return REPLY_C;
    return REPLY_NONE;
}

enum reply listen_for_reply(struct channel *channel, micros deadline,
                            micros limit)
{
    enum reply pending = REPLY_NONE;
    bool chatter = false;
    int before = NO_BYTE;
    micros until = deadline;

    while (channel_ok(channel)) {
        const micros before_at = channel->heard_at;
        const int byte = channel_hear(channel, until);

        if (byte == NO_BYTE)
            return channel_ok(channel) ? pending : REPLY_NONE;
        if (channel_cancel_heard(channel))
            channel_fail(channel, RESULT_CANCELLED);
        if (channel->heard_at - before_at >= channel_quiet(channel))
            before = NO_BYTE;
        pending = meaning(byte, before, pending);
        if ((byte == ACK || byte == NAK) && channel->junk <= JUNK_TOLERATED)
            return pending;
        if (pending == REPLY_NONE && is_text(byte) && channel->junk == 0) {
            const micros renewed =
                channel->heard_at + channel->settings->timeout;

            deadline = later(deadline, earlier(renewed, limit));
            chatter = true;
        }
        if (channel->heard_at >= deadline)
            break;
        const micros quiet = pending == REPLY_C && chatter
                                 ? CHATTER_QUIET
                                 : channel_quiet(channel);

        before = byte;
        until = pending == REPLY_NONE ? deadline : channel->heard_at + quiet;
    }
    return REPLY_NONE;
}
