/*
 * The link as both ends use it: buffered, paced, observed, and rid of its echo.
 * The first failure sticks in `result` and turns later reads and writes into
 * no-ops, so the state machines test for it once a step.
 */
#ifndef CORE_CHANNEL_H
#define CORE_CHANNEL_H

#include "core/result.h"
#include "core/settings.h"
#include "core/xmodem/block.h"

enum {
    NO_BYTE = -1,
    /* More junk than a line hit or two, and an ACK among it may be chance. */
    JUNK_TOLERATED = 2
};

struct channel {
    const struct settings *settings;
    const struct link *link;
    const struct observer *observer;
    enum result result;
    bool started; /* the other side has shown itself */
    bool spoken;  /* we have written something */

    /* Off in the sender: what follows the last ACK is not ours to read. */
    bool read_ahead;
    uint8_t input[2 * BLOCK_MAX];
    size_t input_start, input_end;

    micros sent_at;    /* the last write began */
    micros drained_at; /* it can have left the wire */
    micros heard_at;   /* channel_hear last returned a byte */
    micros printed_at; /* it last returned text, or much junk */
    micros acked_at;   /* it last returned ACK */
    micros garbled_at; /* it last returned what may have been an ACK */
    uint64_t heard_count;
    unsigned cans;     /* heard in a row */
    unsigned junk;     /* meaningless bytes heard since the line was quiet */
    unsigned utf8_due; /* bytes, to complete a character */

    uint8_t last_sent[BLOCK_HEAD];
    size_t last_sent_length, echoed_length;
    unsigned echoes; /* bytes of ours that came straight back, in a row */
};

bool channel_ok(const struct channel *channel);
void channel_fail(struct channel *channel, enum result result);
/* Takes back this failure if it is the one that stuck. */
bool channel_forgive(struct channel *channel, enum result result);
void channel_notify(const struct channel *channel, struct event event);

micros channel_now(const struct channel *channel);
/* The silence that shows that the other side has finished saying something. */
micros channel_quiet(const struct channel *channel);

/* Whether bytes have been read ahead. */
bool channel_holds_input(const struct channel *channel);
/* These two tell the observer nothing: the caller says what the bytes were. */
int channel_peek(struct channel *channel, micros deadline);
size_t channel_take(struct channel *channel, uint8_t *bytes, size_t capacity,
                    micros deadline);
/* One byte outside any block. */
int channel_hear(struct channel *channel, micros deadline);
/* Whether the bytes heard last were a cancel. */
bool channel_cancel_heard(const struct channel *channel);
/* Drops what has arrived so far, unless it is a cancel. */
void channel_discard(struct channel *channel);
/* Lets time pass, and keeps what arrives meanwhile. */
void channel_pause(struct channel *channel, micros span);

/* Writes the bytes of an EVENT_SENT or EVENT_PACKET_SENT. */
void channel_write(struct channel *channel, struct event event);
void channel_say(struct channel *channel, const uint8_t *bytes, size_t length);
void channel_put(struct channel *channel, uint8_t byte);

/* Drops a cancel that is older than we are, and types the user's command. */
void channel_open(struct channel *channel);
/* After a failure, cancels the other side and hears its last words. */
enum result channel_close(struct channel *channel);

#endif
