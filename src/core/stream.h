/*
 * The line as a protocol uses it: buffered, timed and observed. One stream
 * serves every step of a job, so what one step read ahead is there for the
 * next.
 */
#ifndef CORE_STREAM_H
#define CORE_STREAM_H

#include "core/data_echo.h"
#include "core/device_text.h"
#include "core/echo.h"
#include "core/result.h"
#include "core/settings.h"

/* What a read gives, if not a byte. */
enum {
    INPUT_TIMEOUT = -1,
    INPUT_END = -2 /* and stream.end says why */
};

enum {
    /* The most that a driver is taken to queue, in either direction. */
    STREAM_QUEUE_MAX = 65536
};

/* When the device's text may show that no transfer is coming. */
enum refusal_watch {
    WATCH_NOTHING,
    WATCH_START,        /* until the peer is seen */
    WATCH_START_OF_RZ,  /* the same, once "rz" has been sent */
    WATCH_BETWEEN_FILES /* between files */
};

struct stream {
    const struct link *link;
    const struct observer *observer;
    struct device_text *text;
    /* Why no more input will come, or RESULT_OK. Only a cancel clears it. */
    enum result end;

    /* The buffer. Its owner sets the first two. */
    uint8_t *input;
    size_t capacity;
    size_t mark;    /* what has been read since here can be read again */
    bool has_words; /* the device has printed since the mark */
    size_t input_start, input_end; /* what has yet to be read */
    size_t reported; /* The observer knows of all the bytes before this one. */

    struct echo echo;
    /* This many bytes of the echo that --echo expects have yet to be read. */
    size_t own_echo_due;
    struct data_echo data_echo; /* The owner supplies its buffer. */

    micros sent_at;    /* the last write began */
    micros drained_at; /* it can have left the wire */
    /* A server's port will have sent the unconfirmed text by now; 0 if there is
     * none. */
    micros passed_on_at;
    bool output_is_closed;
    uint64_t parity_errors; /* stream_hear counts these. */
    micros heard_at;        /* a loose byte or a reply last came */
    unsigned cans;          /* CANs in a row, as read by stream_hear */

    /* For the step in progress. */
    const struct settings *settings;
    enum parity parity; /* The buffer keeps the bit, but a read strips it. */
    bool read_ahead;
    bool peer_seen;
    enum refusal_watch refusal_watch;
    micros
        refusal_check_at; /* the device will have been quiet for long enough */
    /* EVENT_HINT_DUE comes at this time, unless the peer has been seen. */
    micros hint_at;
    bool gives_hints;
    enum refusal refusal; /* This is the last refusal in the device's text. */
    bool warned_of_data_echo;
};

/* Begins a step. */
void stream_use(struct stream *stream, const struct settings *settings);
/* Allow it only while all that comes is ours to read. */
void stream_read_ahead(struct stream *stream, bool allowed);
/* The other side has shown that it speaks the protocol. */
void stream_note_peer(struct stream *stream);
/* An answer closes the stream, unless the user has chosen the wait. */
void stream_watch_for_refusal(struct stream *stream,
                              enum refusal_watch refusal_watch);
/* Has the observer reminded, until the peer is seen, that a hint may be due. */
void stream_begin_hints(struct stream *stream);
void stream_notify(struct stream *stream, struct event event);
micros stream_now(const struct stream *stream);
/* The silence that shows that the other side has finished saying something. */
micros stream_quiet(const struct stream *stream);

bool stream_holds_input(const struct stream *stream);
/* These tell the observer nothing: the caller says what the bytes were. */
int stream_peek(struct stream *stream, micros deadline);
int stream_peek_at(struct stream *stream, size_t offset, micros deadline);
size_t stream_take(struct stream *stream, uint8_t *bytes, size_t capacity,
                   micros deadline);
/* For reading in bulk: all that is buffered, of which the caller skips some. */
const uint8_t *stream_view(struct stream *stream, size_t *length,
                           micros deadline);
void stream_skip(struct stream *stream, size_t length);
/* One byte outside any packet. */
int stream_hear(struct stream *stream, micros deadline);
/* Whether that byte was the echo of what was typed. */
bool stream_heard_echo(struct stream *stream);
/* Hears the device until it has been quiet this long, or for `span` in all. */
void stream_listen(struct stream *stream, micros quiet, micros span);
/* For a reply that was not read with stream_hear. */
void stream_note_heard(struct stream *stream);
/* Tells the observer of all that has been heard. A step ends with this. */
void stream_report_heard(struct stream *stream);
struct text stream_since_mark(const struct stream *stream);
/* Returns whether what has been read since the mark ends in this text. */
bool stream_heard_ends_with(const struct stream *stream, struct text end);
/* Takes the byte that has just been heard out of the buffer. */
void stream_forget_last_heard(struct stream *stream);
/* Lets time pass, and keeps what arrives meanwhile. */
void stream_pause(struct stream *stream, micros span);
/* Buffers one more read. False if nothing came, or there is no room for it. */
bool stream_fill(struct stream *stream, micros deadline);
/* Tells the observer now of all that is buffered, and leaves it to be read. */
void stream_report_buffered(struct stream *stream);
/* Puts back bytes that have been read since the mark. */
void stream_unread(struct stream *stream, size_t length);
/* Forgets what has been read, so that no later step sees it again. */
void stream_mark(struct stream *stream);
/* The same, unless the device has printed something since the last mark. */
void stream_mark_unless_text(struct stream *stream);

void stream_close(struct stream *stream, enum result why);
/* Closes the stream if the status calls for it. Returns whether bytes moved. */
bool stream_moved(struct stream *stream, enum link_status status);

/* In stream_write.c. A write that fails closes the stream. */

/* The bytes of an EVENT_SENT, EVENT_TYPED or EVENT_PACKET_SENT. */
void stream_write(struct stream *stream, struct event event);
/* The same, but a line that takes no data is given up after `limit`. */
void stream_write_within(struct stream *stream, struct event event,
                         micros limit);
/* For packets that the caller reports itself. No echo is looked for. */
void stream_write_unreported(struct stream *stream, const uint8_t *bytes,
                             size_t length);
/* Drops the output that the line has queued, if the line can do that. */
void stream_discard_output(struct stream *stream);
/* One byte outside any packet. */
void stream_write_byte(struct stream *stream, uint8_t byte);
/*
 * Writes what the line takes at once. If that is nothing, it waits until the
 * line can be written or read, so that an echo never blocks the caller.
 */
size_t stream_write_some(struct stream *stream, struct text text,
                         micros deadline);
/* When all that was written will have left the wire; now, at the soonest. */
micros stream_sent_by(const struct stream *stream);
/* An answer has shown that all has left, whatever rate the line claims. */
void stream_note_drained(struct stream *stream);
/*
 * A socket accepts far more than the serial port behind it has sent. This
 * returns when that port will have sent all that no answer has confirmed, at
 * the line's rate or else at 9600 baud. It returns now, at the soonest.
 */
micros stream_passed_on_by(const struct stream *stream);
/* An answer has shown that the device has received all that was written. */
void stream_note_confirmed(struct stream *stream);
/* Closes a socket for writing. Returns false for any other line, or a second
 * time. */
bool stream_close_output(struct stream *stream);

/* In stream_cancel.c. */

/* How much of the input that is waiting at the start of a job is stale. */
enum stale {
    /* Everything up to the last cancel that ends in backspaces is stale. */
    STALE_FULL_CANCEL,
    /* So is everything up to two bare CANs, if nothing follows them. */
    STALE_ANY_CANCEL,
    STALE_EVERYTHING
};

/* Drops the end of an earlier transfer, which a pty keeps for its next user. */
void stream_drop_stale(struct stream *stream, enum stale stale);
/* After a transfer has failed: cancels the other side, and hears its reason. */
void stream_cancel(struct stream *stream, enum result result);
/*
 * Cancels, and erases what we have left on a console's input line. Use it only
 * if no file data has been sent, and never after a receive.
 */
void stream_cancel_and_erase(struct stream *stream);

#endif
