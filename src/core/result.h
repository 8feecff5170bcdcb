/* How a step ended, whatever its protocol. result.c says what each means. */
#ifndef CORE_RESULT_H
#define CORE_RESULT_H

#include <stdbool.h>

/* Exit statuses. Scripts depend on these numbers. */
enum status {
    STATUS_OK = 0,
    STATUS_FAILED = 1,
    STATUS_USAGE = 2,
    STATUS_IO = 3,
    STATUS_NO_PEER = 4,
    STATUS_CANCELLED = 5,
    STATUS_UNCONFIRMED = 6,
    STATUS_UNEXPECTED = 7
};

enum result {
    RESULT_OK,
    RESULT_UNCONFIRMED, /* a receiver has not committed its file */
    RESULT_SPARE_ACKS,
    RESULT_ACK_REPEATED,
    RESULT_BATCH_UNCLOSED,
    RESULT_SKIPPED_HERE,
    RESULT_SKIPPED_THERE,
    RESULT_NOT_RESUMED, /* A file was skipped, as another was in its place. */
    RESULT_NO_PEER,
    RESULT_COMMAND_REFUSED, /* the device said that there will be no peer */
    RESULT_CANCELLED,
    RESULT_RETRIES,
    RESULT_SILENCE,
    RESULT_OUT_OF_STEP,
    RESULT_FILE_FAILED, /* the source or sink failed, and knows why */

    /* The receiver misbehaved. */
    RESULT_ACK_AFTER_NAKS,
    RESULT_ENDED_EARLY,
    RESULT_RESTARTED,
    RESULT_RECEIVER_GONE, /* It has gone, and a console is reading our data. */

    /* The sender misbehaved. */
    RESULT_INCOMPLETE,
    RESULT_SHORT,
    RESULT_SURPLUS,
    RESULT_TOO_LARGE,
    RESULT_REMOTE_COMMAND,
    RESULT_STREAM_DAMAGED,
    RESULT_HEADER_MALFORMED,
    RESULT_HEADER_NAME,

    /* The other side speaks another protocol. */
    RESULT_OTHER_PROTOCOL, /* XMODEM for YMODEM, or the reverse */
    RESULT_PEER_WANTS_BATCH,
    RESULT_FALL_BACK, /* for the job, which then tries YMODEM */

    /* Waiting for the device to print something. */
    RESULT_TEXT_MISSING,
    RESULT_TEXT_UNWANTED,
    RESULT_NO_ECHO,
    RESULT_NOTHING_CAPTURED, /* The old file has been kept. */
    RESULT_BAD_PARITY,

    /* The line. */
    RESULT_ECHO,
    RESULT_LINE_CLOSED,
    RESULT_LINE_STUCK,
    RESULT_LINE_FAILED, /* and it knows why */
    RESULT_INTERRUPTED,

    /* The job was refused before any step ran, and its problem says why. */
    RESULT_MISUSE,
    RESULT_COUNT
};

struct result_row {
    const char *reason; /* --json gives this word, which must never change. */
    enum status status;
    bool cancels;        /* the other side, which may still be in a transfer */
    const char *message; /* NULL if the file or the line has given one */
};

const struct result_row *result_describe(enum result result);

static inline enum status status_of(enum result result)
{
    return result_describe(result)->status;
}

#endif
