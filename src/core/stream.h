/*
 * A stream is the line as a protocol uses it. It buffers the input, keeps track
 * of timing, and reports all traffic to the observer. One stream serves every
 * step of a job, so the bytes that one step has read ahead are there for the
 * next. To "hear" a byte is to read it as a byte outside any packet, such as a
 * reply or the device's text.
 *
 * Four cursors divide the input buffer:
 *
 *     0         mark       reported   input_start  input_end   capacity
 *     |          |            |            |           |           |
 *     +----------+------------+------------+-----------+-----------+
 *     | finished | read, and  | read, not  | not yet   | free      |
 *     | with     | reported   | reported   | read      |           |
 *     +----------+------------+------------+-----------+-----------+
 *                |<-- can be read again -->|
 *
 * Bytes from the link are appended at input_end, and reading advances
 * input_start. Bytes that have been read stay in the buffer from the mark
 * onwards, so that stream_unread can move input_start back over them; those
 * before the mark are dropped when room is needed. Heard bytes are passed to
 * the observer in batches, and `reported` shows how far that has got. It does
 * not move back with input_start, so it can also lie ahead of it, and no byte
 * is reported twice. For example, suppose that a device prints "Flash OK"
 * before it acknowledges our EOT. The sender hears and reports that text while
 * it waits for the ACK, but leaves the mark in front of it. If the script's
 * next step is `expect 'Flash OK'`, that step rewinds to the mark, reads the
 * text again without reporting it, and moves the mark past the match.
 */
#ifndef CORE_STREAM_H
#define CORE_STREAM_H

#include "core/data_echo.h"
#include "core/device_text.h"
#include "core/echo.h"
#include "core/result.h"
#include "core/settings.h"

/* A read returns one of these values when it has no byte to return. */
enum {
    INPUT_TIMEOUT = -1,
    INPUT_END = -2 /* The stream has closed, and stream.end says why. */
};

enum {
    /* We assume that a driver queues at most this many bytes each way. */
    STREAM_QUEUE_MAX = 65536
};

/*
 * Says during which part of a transfer the device's text is checked for a
 * refusal.
 */
enum refusal_watch {
    WATCH_NOTHING,
    WATCH_START, /* The text is checked until the peer is seen. */
    /*
     * The text is checked until the peer is seen, and also for a refusal of the
     * "rz" that we have typed.
     */
    WATCH_START_OF_RZ,
    /* The text is checked for a refusal of the next file of a batch. */
    WATCH_BETWEEN_FILES
};

struct stream {
    const struct link *link;
    const struct observer *observer;
    struct device_text *text;
    /*
     * `end` is RESULT_OK while the stream is open, and then says why it closed.
     * Only the functions that send a cancel reopen it.
     */
    enum result end;

    /*
     * The stream's owner sets `input` and `capacity`. The comment at the top of
     * this file explains the cursors.
     */
    uint8_t *input;
    size_t capacity;
    size_t mark;
    /* The device has printed text other than the prompts C and G. */
    bool has_text_since_mark;
    size_t input_start, input_end;
    size_t reported;

    struct echo echo;
    /* This many bytes of the echo that --echo expects have yet to be read. */
    size_t own_echo_due;
    /* The stream's owner supplies the buffer inside data_echo. */
    struct data_echo data_echo;

    micros sent_at;    /* The last write began at this time. */
    micros drained_at; /* The last write can have left the wire by this time. */
    /*
     * By this time, a server's serial port will have sent all the text that no
     * reply has confirmed. It is 0 if there is no such text.
     */
    micros passed_on_at;
    bool output_is_closed;
    /* stream_hear has read this many bytes with the wrong parity. */
    uint64_t parity_errors;
    /* A byte was last heard, or a reply last arrived, at this time. */
    micros heard_at;
    unsigned cans; /* stream_hear has just read this many CANs in a row. */

    /* The remaining fields apply to the step in progress. */
    const struct settings *settings;
    /* The buffer keeps the parity bit, but peeking and hearing strip it. */
    enum parity parity;
    bool read_ahead;
    bool peer_seen;
    enum refusal_watch refusal_watch;
    /*
     * At this time the device will have been quiet for long enough that its
     * text can be checked for a refusal.
     */
    micros refusal_check_at;
    /* EVENT_HINT_DUE comes at this time, unless the peer has been seen. */
    micros hint_at;
    bool gives_hints;
    /* The device's text contained this refusal, if any. */
    enum refusal refusal;
    bool warned_of_data_echo;
};

/* Begins a step with these settings. The buffered input is kept. */
void stream_begin_step(struct stream *stream, const struct settings *settings);
/*
 * Chooses whether the link is read in bulk, or one byte at a time. Allow
 * reading ahead only while no input can be meant for another program.
 */
void stream_read_ahead(struct stream *stream, bool allowed);
/* Records that the other side has shown that it speaks the protocol. */
void stream_note_peer(struct stream *stream);
/* Reports any heard bytes that are still unreported, and then the event. */
void stream_notify(struct stream *stream, struct event event);
micros stream_now(const struct stream *stream);
/* Returns how long a silence shows that the other side has finished sending. */
micros stream_quiet_time(const struct stream *stream);

bool stream_holds_input(const struct stream *stream);
/*
 * These three functions do not report their bytes to the observer. The caller
 * reports the bytes that it takes, once it knows what they are. Peeking does
 * not consume a byte.
 */
int stream_peek(struct stream *stream, micros deadline);
int stream_peek_at(struct stream *stream, size_t offset, micros deadline);
size_t stream_take(struct stream *stream, uint8_t *bytes, size_t capacity,
                   micros deadline);
/*
 * Returns all the unread input, waiting until the deadline if there is none.
 * The caller then passes the number of bytes that it has used to stream_skip.
 */
const uint8_t *stream_view(struct stream *stream, size_t *length,
                           micros deadline);
void stream_skip(struct stream *stream, size_t length);
/*
 * Reads one byte outside any packet. The observer gets it later, as part of an
 * EVENT_HEARD.
 */
int stream_hear(struct stream *stream, micros deadline);
/*
 * Returns whether the byte just heard was the echo of something that we typed.
 */
bool stream_heard_echo(struct stream *stream);
/*
 * Hears the device until it has been silent for `quiet`, or for `span` in all.
 */
void stream_listen(struct stream *stream, micros quiet, micros span);
/* Updates heard_at, for a reply that was not read with stream_hear. */
void stream_note_heard(struct stream *stream);
/*
 * Reports the heard bytes that the observer has not had yet. Every step ends
 * with this call.
 */
void stream_report_heard(struct stream *stream);
struct text stream_since_mark(const struct stream *stream);
/* Returns whether what has been read since the mark ends in this text. */
bool stream_heard_ends_with(const struct stream *stream, struct text end);
/* Removes the byte that has just been heard from the buffer. */
void stream_forget_last_heard(struct stream *stream);
/* Waits for `span`, and buffers the input that arrives meanwhile. */
void stream_pause(struct stream *stream, micros span);
/*
 * Appends one read from the link to the buffer. Returns false if nothing came
 * by the deadline, the buffer is full, or the stream has closed.
 */
bool stream_fill(struct stream *stream, micros deadline);
/* Reports all the buffered input as heard, but leaves it there to be read. */
void stream_report_buffered(struct stream *stream);
/*
 * Puts back the last `length` bytes read, but goes no further back than the
 * mark.
 */
void stream_unread(struct stream *stream, size_t length);
/*
 * Moves the mark past all that has been read, so that no later step sees it
 * again.
 */
void stream_mark(struct stream *stream);
/* Calls stream_mark, unless the device has printed text since the last mark. */
void stream_mark_unless_text(struct stream *stream);

/* Closes the stream. If it is already closed, the first reason stays. */
void stream_close(struct stream *stream, enum result why);
/*
 * Closes the stream if the link has closed, failed or been interrupted. Returns
 * whether the status is LINK_OK.
 */
bool stream_check_status(struct stream *stream, enum link_status status);

/* These functions are in stream_timers.c. Only stream.c calls the last three.
 */

/*
 * Watches the device's text for a refusal such as "not found". A refusal closes
 * the stream, unless the user has chosen the wait with -w.
 */
void stream_watch_for_refusal(struct stream *stream,
                              enum refusal_watch refusal_watch);
/* Starts sending EVENT_HINT_DUE to the observer, until the peer is seen. */
void stream_begin_hints(struct stream *stream);
/*
 * Stops every timer. It also forgets the data that was sent, so that a late
 * echo of that data cannot start the warning's timer again.
 */
void stream_stop_timers(struct stream *stream);
/* Restarts the timers that count from the device's latest output. */
void stream_restart_timers(struct stream *stream, const struct event *event);
/* Returns when the next timer expires, or FOREVER. */
micros stream_next_timer_at(const struct stream *stream);
/*
 * Acts on the timers that have expired. If the last read stopped for a timer
 * without any input, `quiet_until` is that timer's time. Otherwise it is 0.
 */
void stream_run_timers(struct stream *stream, micros quiet_until);

/* These functions are in stream_write.c. A failed write closes the stream. */

/*
 * Reports an EVENT_SENT, EVENT_TYPED or EVENT_PACKET_SENT, and writes its
 * bytes.
 */
void stream_write(struct stream *stream, struct event event);
/*
 * Works like stream_write, but gives up after `limit` if the line takes no
 * data.
 */
void stream_write_within(struct stream *stream, struct event event,
                         micros limit);
/*
 * Writes a packet that the caller reports itself. The input is not checked for
 * an echo of it.
 */
void stream_write_unreported(struct stream *stream, const uint8_t *bytes,
                             size_t length);
/* Drops the output that the line has queued, if the line can do that. */
void stream_discard_output(struct stream *stream);
/* Writes one byte outside any packet. */
void stream_write_byte(struct stream *stream, uint8_t byte);
/*
 * Writes as much as the line accepts at once, and returns that count. If the
 * line accepts nothing, this waits until it can be written or read, so that a
 * device that is blocked on its echo never blocks the caller.
 */
size_t stream_write_some(struct stream *stream, struct text text,
                         micros deadline);
/*
 * Returns the time by which all the output will have left the wire. That is
 * never earlier than now.
 */
micros stream_sent_by(const struct stream *stream);
/*
 * Records that a reply has shown that all the output has left the wire,
 * whatever baud rate the line claims.
 */
void stream_note_drained(struct stream *stream);
/*
 * Returns the time by which the serial port behind a socket will have sent all
 * the output that no reply has confirmed. That is never earlier than now. A
 * socket accepts data far faster than that port sends it. The estimate uses the
 * line's rate, or 9600 baud if the rate is unknown.
 */
micros stream_passed_on_by(const struct stream *stream);
/*
 * Records that a reply has shown that the device has received all the output.
 */
void stream_note_confirmed(struct stream *stream);
/*
 * Closes a socket for writing. Returns false if the line is not a socket that
 * we opened, if this was called before, or if closing fails.
 */
bool stream_close_output(struct stream *stream);

/* The remaining functions are in stream_cancel.c. */

/* Says how much of the input that is waiting at the start of a job is stale. */
enum stale {
    /* Everything up to the last cancel that ends in backspaces is stale. */
    STALE_FULL_CANCEL,
    /* Everything up to two bare CANs is stale too, if nothing follows them. */
    STALE_ANY_CANCEL,
    STALE_EVERYTHING
};

/*
 * Drops input left over from an earlier transfer, which a pty keeps for its
 * next user.
 */
void stream_drop_stale(struct stream *stream, enum stale stale);
/*
 * Cancels the other side after a transfer has failed with `result`, and hears
 * any reason that the device prints.
 */
void stream_cancel(struct stream *stream, enum result result);
/*
 * Sends a cancel, and erases what we have left on a console's input line. Call
 * this only if no file data has been sent, and never after a receive.
 */
void stream_cancel_and_erase(struct stream *stream);

#endif
