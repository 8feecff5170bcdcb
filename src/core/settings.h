/* The user's choices for one step, and what the job knows of its line. */
#ifndef CORE_SETTINGS_H
#define CORE_SETTINGS_H

#include <stdbool.h>

#include "core/link.h"
#include "core/parity.h"

enum block_plan {
    BLOCKS_128,
    BLOCKS_1K_SHORT_TAIL, /* 128s for a short tail, and on a lossy line */
    BLOCKS_1K,            /* 128s on a lossy line only */
    BLOCKS_1K_ONLY
};

enum check_plan {
    ASK_CRC_THEN_SUM,
    ASK_CRC,
    ASK_SUM,
    ASK_STREAM
};

/* What a ZFILE asks for: a conversion in ZF0, and a management in ZF1. */
enum {
    ZCBIN = 1,
    ZCNL = 2,
    ZCRESUM = 3
};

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
    bool falls_back;  /* to YMODEM, as lrzsz does */
    bool unannounced; /* a sender only listens, for either protocol */
    bool escape;      /* every control byte */
    bool resume;
    bool crc16;
    size_t packet_max; /* or 0 */
    size_t window_max; /* or 0 */
    uint8_t conversion, management;
};

struct settings {
    struct zmodem_settings zmodem;
    bool batch; /* YMODEM or ZMODEM */
    enum block_plan blocks;
    enum check_plan check_plan; /* the sender heeds only ASK_CRC and ASK_SUM */
    uint8_t pad;
    uint64_t
        size_to_keep;    /* bytes the receiver keeps, or SIZE_UNKNOWN for all */
    micros wait;         /* for the other side to appear */
    bool wait_was_given; /* by the user, so no answer cuts it short */
    micros timeout;
    unsigned retries; /* tries for each block, the first included */
    bool relaxed;     /* never hurry, even on a lossy line */
    bool no_prompt;
    bool no_resend;
    bool lenient_end; /* for the job; no protocol reads it */
    bool etb;
    bool echo;            /* the line returns all that we send */
    bool line_is_ours;    /* so nobody else wants what follows the last ACK */
    bool is_own_terminal; /* a person may be typing on the line: ^C cancels */
    bool line_is_port;    /* It is a real serial port, which closes only by a
                             fault. */
    bool ends_job;        /* No step follows this one. */
    enum parity parity;
    micros byte_delay;
    micros block_delay;
};

/* A sender's wait: longer, so that a receiver with our timeout speaks first. */
static inline micros reply_wait(const struct settings *settings)
{
    return settings->timeout + settings->timeout / 2;
}

/* How long the other side, once it has started, may stay silent. */
static inline micros silence_limit(const struct settings *settings)
{
    return settings->timeout * settings->retries;
}

/* How long a pipe, or a device that has sent XOFF, may hold a step up. */
static inline micros stall_limit(const struct settings *settings)
{
    return later(silence_limit(settings), settings->wait);
}

#endif
