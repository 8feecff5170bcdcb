/*
 * The core's entry points. The core has no OS headers, heap, globals or clock:
 * all that it touches is passed in here, so it runs the same on a tty and on a
 * simulated line.
 */
#ifndef CORE_TRANSFER_H
#define CORE_TRANSFER_H

#include <stdbool.h>

#include "core/event.h"
#include "core/link.h"

enum outcome {
    OUTCOME_OK,
    OUTCOME_NO_PEER,
    OUTCOME_CANCELLED,
    OUTCOME_UNCONFIRMED, /* every block was acknowledged, the end was not */
    OUTCOME_RETRIES,
    OUTCOME_SILENCE,
    OUTCOME_SEQUENCE,
    OUTCOME_REPEATS,
    OUTCOME_BLOCK_LOST,         /* EOT while a damaged block was still owed */
    OUTCOME_LAST_BLOCK_REFUSED, /* and then EOT was taken */
    OUTCOME_BLOCK_FORGOTTEN,
    OUTCOME_LEFT_EARLY, /* an impossibly early ACK, and no answer after it */
    OUTCOME_SHORT,
    OUTCOME_SURPLUS,
    OUTCOME_STREAM_DAMAGED,
    OUTCOME_ECHO,
    OUTCOME_GOT_YMODEM,
    OUTCOME_GOT_XMODEM,
    OUTCOME_WANTS_YMODEM, /* by its banner */
    OUTCOME_HEADER_UNTERMINATED,
    OUTCOME_HEADER_SIZE,
    OUTCOME_HEADER_OVERFLOW,
    OUTCOME_HEADER_NAME,
    OUTCOME_FILE, /* the source or sink failed, and knows why */
    OUTCOME_LINE_CLOSED,
    OUTCOME_LINE_STUCK,
    OUTCOME_LINE_FAILED,
    OUTCOME_INTERRUPTED
};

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

struct settings {
    bool batch; /* YMODEM */
    enum block_plan blocks;
    enum check_plan ask; /* the sender heeds only ASK_CRC and ASK_SUM */
    uint8_t pad;
    uint64_t keep; /* bytes the receiver keeps, or SIZE_UNKNOWN for all */
    micros wait;   /* for the other side to appear */
    micros timeout;
    unsigned retries;
    bool relaxed;
    bool no_prompt;
    bool no_resend;
    bool lenient_end;
    bool etb;
    bool echo;
    bool line_is_ours; /* so nobody else wants what follows the last ACK */
    bool keyboard;     /* a person may be typing on the line: ^C cancels */
    micros byte_delay;
    micros block_delay;
    const uint8_t *command;
    size_t command_length;
};

enum source_status {
    SOURCE_OPENED,
    SOURCE_EXHAUSTED,
    SOURCE_FAILED
};

struct source {
    void *context;
    /* Moves on to the next file. Its name lasts until the next call. */
    enum source_status (*next)(void *context, struct file_info *file);
    /* Gives fewer than `wanted` bytes only at the end of the file. */
    bool (*read)(void *context, uint8_t *bytes, size_t wanted, size_t *got);
};

struct sink {
    void *context;
    /* In a batch the name is one harmless path component; otherwise NULL. */
    bool (*open)(void *context, const struct file_info *file);
    bool (*write)(void *context, const uint8_t *bytes, size_t length);
    /* The file is whole. The last ACK goes out only if this succeeds. */
    bool (*commit)(void *context);
};

/* Both block until the transfer is over, and cancel it if they fail. */
enum outcome transfer_send(const struct settings *settings,
                           const struct link *link, const struct source *source,
                           const struct observer *observer);
enum outcome transfer_receive(const struct settings *settings,
                              const struct link *link, const struct sink *sink,
                              const struct observer *observer);

/* How long the other side, once it has started, may stay silent. */
static inline micros silence_limit(const struct settings *settings)
{
    return settings->timeout * settings->retries;
}

#endif
