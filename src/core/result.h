/*
 * Lists the ways in which a step can end, whatever its protocol. The table in
 * result.c gives the message and the exit status of each.
 */
#ifndef CORE_RESULT_H
#define CORE_RESULT_H

#include <stdbool.h>

/* Users' scripts depend on the numbers of these exit statuses. */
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
    /*
     * The end was not confirmed. If we were receiving, the file has not been
     * committed.
     */
    RESULT_UNCONFIRMED,
    RESULT_SPARE_ACKS,
    RESULT_ACK_REPEATED,
    RESULT_BATCH_UNCLOSED,
    RESULT_SKIPPED_HERE,
    RESULT_SKIPPED_THERE,
    /*
     * A file was skipped, because it could not be resumed and another file has
     * its name.
     */
    RESULT_NOT_RESUMED,
    RESULT_NO_PEER,
    /* The device has printed a refusal, so no peer is going to start. */
    RESULT_COMMAND_REFUSED,
    RESULT_CANCELLED,
    RESULT_RETRIES,
    RESULT_SILENCE,
    RESULT_OUT_OF_STEP,
    /* The source or sink has failed, and has recorded the reason. */
    RESULT_FILE_FAILED,

    /* The receiver misbehaved. */
    RESULT_ACK_AFTER_NAKS,
    RESULT_ENDED_EARLY,
    RESULT_RESTARTED,
    /* The receiver has gone, and a console is reading our data. */
    RESULT_RECEIVER_GONE,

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
    /* The sender uses XMODEM where we expect YMODEM, or the reverse. */
    RESULT_OTHER_PROTOCOL,
    RESULT_PEER_WANTS_BATCH,
    /* The peer does not speak ZMODEM, so the step goes on to try YMODEM. */
    RESULT_FALL_BACK,

    /* These failures arise while we wait for the device to print something. */
    RESULT_TEXT_MISSING,
    RESULT_TEXT_UNWANTED,
    RESULT_NO_ECHO,
    /* A capture received nothing, so the old file has been kept. */
    RESULT_NOTHING_CAPTURED,
    RESULT_BAD_PARITY,

    /* The line has failed, or a signal has arrived. */
    RESULT_ECHO,
    RESULT_LINE_CLOSED,
    RESULT_LINE_STUCK,
    RESULT_LINE_FAILED, /* The line has recorded the reason. */
    RESULT_INTERRUPTED,

    /*
     * The job was rejected before any step ran, and its struct problem says
     * why.
     */
    RESULT_MISUSE,
    RESULT_COUNT
};

struct result_row {
    const char *reason; /* --json prints this word, which must never change. */
    enum status status;
    /* We send a cancel, since the other side may still be in the transfer. */
    bool cancels;
    /* The message is NULL if the code for the file or the line supplies it. */
    const char *message;
};

const struct result_row *result_describe(enum result result);

static inline enum status status_of(enum result result)
{
    return result_describe(result)->status;
}

#endif
