/*
 * Holds the user's choices for one step, and what the job knows about its line.
 */
#ifndef CORE_SETTINGS_H
#define CORE_SETTINGS_H

#include <stdbool.h>

#include "core/link.h"
#include "core/parity.h"

/* A block plan says which block sizes an XMODEM or YMODEM sender uses. */
enum block_plan {
    BLOCKS_128,
    /* Blocks are 1K, but 128 bytes for a short tail and on a lossy line. */
    BLOCKS_1K_SHORT_TAIL,
    BLOCKS_1K, /* Blocks are 1K, but 128 bytes on a lossy line. */
    BLOCKS_1K_ONLY
};

/* A check plan says what a receiver asks for. ASK_STREAM means YMODEM-g. */
enum check_plan {
    ASK_CRC_THEN_SUM,
    ASK_CRC,
    ASK_SUM,
    ASK_STREAM
};

/* A ZFILE header may ask for one of these conversions, in its byte ZF0. */
enum {
    ZCBIN = 1,
    ZCNL = 2,
    ZCRESUM = 3
};

/* A ZFILE header may ask for these file management options, in its byte ZF1. */
enum {
    ZMNEWL = 1,
    ZMCRC = 2,
    ZMAPND = 3,
    ZMCLOB = 4,
    ZMNEW = 5,
    ZMPROT = 7,
    ZMCHNG = 8,
    ZMMASK = 0x1f,
    ZMSKNOLOC = 0x80
};

struct zmodem_settings {
    bool used;
    /*
     * The step changes to YMODEM if the peer does not speak ZMODEM, as lrzsz
     * does.
     */
    bool falls_back;
    /*
     * The sender sends neither "rz" nor ZRQINIT, and just waits for a receiver
     * of either protocol.
     */
    bool unannounced;
    bool escape; /* Every control byte is escaped. */
    bool resume;
    bool crc16;
    /* A subpacket has at most this many bytes, unless the value is 0. */
    size_t packet_max;
    /* At most this many bytes may be unacknowledged, unless the value is 0. */
    size_t window_max;
    uint8_t conversion, management;
};

struct settings {
    struct zmodem_settings zmodem;
    bool batch; /* The protocol is YMODEM or ZMODEM. */
    enum block_plan blocks;
    /*
     * ASK_CRC and ASK_SUM also force a sender's choice. With the other plans, a
     * sender does what the receiver asks.
     */
    enum check_plan check_plan;
    uint8_t pad;
    /*
     * The receiver keeps this many bytes, or all of them if this is
     * SIZE_UNKNOWN.
     */
    uint64_t size_to_keep;
    micros wait; /* The other side has this long to appear. */
    /* The user has chosen the wait, so a refusal does not cut it short. */
    bool wait_was_given;
    micros timeout;
    /* Each block gets this many tries, including the first. */
    unsigned retries;
    bool relaxed; /* The timeouts are never shortened, even on a lossy line. */
    bool no_prompt;
    bool no_resend;
    /*
     * An unconfirmed end counts as success. The job applies this setting, and
     * no protocol reads it.
     */
    bool lenient_end;
    bool etb;
    bool echo; /* The line returns everything that we send. */
    /*
     * We opened the line, so no other program needs the bytes that follow the
     * last ACK.
     */
    bool line_is_ours;
    /* The line is the user's own terminal, so a ^C from it cancels. */
    bool is_own_terminal;
    /* The line is a real serial port, which closes only because of a fault. */
    bool line_is_port;
    bool ends_job; /* No step follows this step. */
    enum parity parity;
    micros byte_delay;
    micros block_delay;
};

/*
 * Returns how long a sender waits for a reply. The wait is longer than the
 * timeout, so that a receiver with the same timeout asks again before we
 * retransmit.
 */
static inline micros reply_wait(const struct settings *settings)
{
    return settings->timeout + settings->timeout / 2;
}

/* Returns how long the other side may stay silent once it has started. */
static inline micros silence_limit(const struct settings *settings)
{
    return settings->timeout * settings->retries;
}

/*
 * Returns how long a pipe, or a device that has sent XOFF, may hold a step up.
 */
static inline micros stall_limit(const struct settings *settings)
{
    return later(silence_limit(settings), settings->wait);
}

#endif
