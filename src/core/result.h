/* How a step ended, whatever its protocol. */
#ifndef CORE_RESULT_H
#define CORE_RESULT_H

enum result {
    RESULT_OK,
    /*
     * Our EOT had no answer; or theirs is in doubt, and the file not committed.
     */
    RESULT_UNCONFIRMED,
    RESULT_BATCH_UNCLOSED, /* every file was, but not the batch's end */
    RESULT_SKIPPED_HERE,   /* the batch went through, but for files that we */
    RESULT_SKIPPED_THERE,  /* or the receiver turned down */
    RESULT_NO_PEER,
    RESULT_SAME_ROLE, /* no peer, and what we send comes back */
    RESULT_CANCELLED,
    RESULT_RETRIES,
    RESULT_SILENCE,
    RESULT_FILE, /* the source or sink failed, and knows why */

    /* The receiver's file may be short, as the sender can tell. */
    RESULT_SPARE_ACKS, /* though every block and EOT went */
    RESULT_ACK_AFTER_NAKS,
    RESULT_ACK_TOO_EARLY,
    RESULT_ENDED_EARLY,
    RESULT_RESTARTED,

    /* The two ends disagree about a ZMODEM position. */
    RESULT_OUT_OF_STEP,
    RESULT_BEYOND_END,

    /* The sender misbehaved. */
    RESULT_SEQUENCE,
    RESULT_REPEATS,
    RESULT_NOT_RESENT,
    RESULT_SHORT,
    RESULT_ABANDONED,
    RESULT_SURPLUS,
    RESULT_TOO_LARGE,
    RESULT_COMMAND,
    RESULT_STREAM_DAMAGED,
    RESULT_HEADER_UNTERMINATED,
    RESULT_HEADER_SIZE,
    RESULT_HEADER_OVERFLOW,
    RESULT_HEADER_NAME,

    /* The other side speaks another protocol. */
    RESULT_PEER_SENDS_BATCH,
    RESULT_PEER_SENDS_ONE_FILE,
    RESULT_PEER_WANTS_BATCH,
    RESULT_FALL_BACK, /* for the job, which then tries the other */

    /* Waiting for the device to print something. */
    RESULT_TEXT_MISSING,
    RESULT_TEXT_UNWANTED,

    /* The line. */
    RESULT_ECHO,
    RESULT_LINE_CLOSED,
    RESULT_LINE_STUCK,
    RESULT_LINE_FAILED,
    RESULT_INTERRUPTED
};

#endif
