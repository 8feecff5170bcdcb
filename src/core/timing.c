#include "core/ledger.h"

/* A NAK this soon after a resend belongs to the burst that caused it. */
#define NAK_BURST (15 * MILLISECOND)
/* Less than this is jitter, and says little of when a reply can come. */
#define LATENCY_MIN (50 * MILLISECOND)
#define LAG_MAX SECOND
/* A NAK this much later than the ACKs is a nudge. lrzsz takes 2 s to refuse. */
#define NUDGE_MIN (2500 * MILLISECOND)
/* U-Boot stops listening two seconds after its ACK. */
#define SURPLUS_WAIT (1500 * MILLISECOND)

enum {
    /* The first ACKs are often slow, while flash is erased. */
    LATENCY_SAMPLES = 3,
    /* The block that was resent, and the next. */
    BLOCKS_WATCHED = 2
};

/* The part of the measured lag that is surely the line's. */
static micros sure_lag(const struct ledger *ledger)
{
    if (ledger->acks >= LATENCY_SAMPLES && ledger->least_lag >= LATENCY_MIN)
        return ledger->least_lag;
    /* A wrong guess costs a short wait, which a clean line is spared. */
    return ledger->resends > 0 ? earlier(ledger->least_lag, LATENCY_MIN) / 4
                               : 0;
}

bool ledger_too_early(const struct ledger *ledger,
                      const struct channel *channel, enum reply reply,
                      size_t length, unsigned tries)
{
    const micros taken = channel->heard_at - channel->sent_at;
    const micros least =
        wire_time(channel->link->baud, length) + sure_lag(ledger);

    if (reply == REPLY_ACK && ledger->acks == 0)
        return false; /* there is no earlier one to mistake it for */
    if (reply != REPLY_ACK && tries > 1 && taken < NAK_BURST)
        return true;
    return !ledger->outruns_baud && taken < least * 7 / 8;
}

micros ledger_due(const struct ledger *ledger, const struct channel *channel)
{
    const micros arrival =
        ledger->outruns_baud ? channel->sent_at : channel->drained_at;

    return arrival + earlier(ledger->least_lag * 3 / 2, LAG_MAX) +
           2 * channel_quiet(channel);
}

void ledger_note_ack(struct ledger *ledger, const struct channel *channel)
{
    const micros heard = channel->heard_at;
    const micros lag = later(heard - channel->drained_at, 0);
    const micros since = ledger->since > 0 ? ledger->since : channel->sent_at;

    ledger->outruns_baud |=
        heard - channel->sent_at < (channel->drained_at - channel->sent_at) / 2;
    /* After resends, one stale ACK must not make all others look timely. */
    const micros lowest =
        ledger->resends > 0 ? earlier(ledger->least_lag / 2, LAG_MAX) : 0;

    ledger->least_lag = ledger->acks++ == 0
                            ? lag
                            : earlier(ledger->least_lag, later(lag, lowest));
    ledger->pace = later(ledger->pace * 3 / 4, heard - since);
    ledger->since = heard;
    if (ledger->watch == BLOCKS_WATCHED)
        ledger->patience = heard - ledger->first_sent_at;
}

/* A refusal that does not keep the pace of the ACKs may have crossed the block.
 */
bool ledger_note_resend(struct ledger *ledger, const struct channel *channel,
                        enum reply reply, bool first_block)
{
    const micros now = channel_now(channel);
    const micros taken = channel->heard_at - channel->sent_at;
    const bool asked = reply == REPLY_NAK || reply == REPLY_C;
    const bool in_pace = taken >= ledger->least_lag * 3 / 4 &&
                         now < channel->drained_at + ledger->pace + NUDGE_MIN;

    ledger->resends++;
    ledger->since = now;
    if (asked && !first_block && in_pace)
        return false;
    ledger->surplus++;
    ledger->watch = BLOCKS_WATCHED;
    return true;
}

micros ledger_patience(const struct ledger *ledger,
                       const struct channel *channel, bool at_end)
{
    const micros wire = channel->drained_at - channel->sent_at;
    const micros longest = later(channel->settings->timeout, SURPLUS_WAIT);
    /* One reply out of step is set right at the end. More may not be. */
    const micros limit = at_end || ledger->surplus > 1 ? longest : SURPLUS_WAIT;
    const micros wait = at_end ? 2 * ledger->pace : ledger->patience;

    return wire + earlier(wait, limit) + channel_quiet(channel);
}
