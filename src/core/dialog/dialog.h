/*
 * Declares the steps that talk to a device's console without a transfer
 * protocol: type, expect, sleep, paste and capture.
 */
#ifndef DIALOG_DIALOG_H
#define DIALOG_DIALOG_H

#include "core/stream.h"

struct texts {
    struct text *list;
    size_t count;
};

/* --eol chooses what each line end is converted to. */
enum eol {
    EOL_KEEP,
    EOL_CR,
    EOL_LF,
    EOL_CRLF
};

struct dialog_options {
    /*
     * The type step types this text once, and expect --poke types it
     * repeatedly.
     */
    struct text typed;
    struct text awaited; /* This text ends an expect or a capture. */
    struct texts prompts, fails;
    enum eol eol;
    bool wait_echo, xonxoff;
    bool waits_for_ever; /* A capture was given -t 0. */
};

static inline struct text eol_text(enum eol eol)
{
    return text_of(eol == EOL_CR ? "\r" : eol == EOL_LF ? "\n" : "\r\n");
}

/* Returns how long a capture that has `heard` bytes waits for the next byte. */
static inline micros capture_wait(const struct settings *settings,
                                  const struct dialog_options *options,
                                  uint64_t heard)
{
    if (options->waits_for_ever)
        return FOREVER;
    return heard == 0 && settings->wait_was_given ? settings->wait
                                                  : settings->timeout;
}

/*
 * Types the text once the device is quiet. The text must stay valid for the
 * whole job.
 */
enum result dialog_type(struct stream *stream, struct text text);
/*
 * Waits up to settings.wait for the awaited text. The search starts at the
 * stream's mark, so it includes text that came during an earlier step.
 */
enum result dialog_expect(struct stream *stream,
                          const struct dialog_options *options);
/*
 * Waits for `span`. The input that arrives meanwhile is reported, and left in
 * the buffer for the next step.
 */
enum result dialog_sleep(struct stream *stream, micros span);
/* Types the source's next file at the device. The code is in paste.c. */
enum result dialog_paste(struct stream *stream, const struct source *source,
                         const struct dialog_options *options);
/*
 * Stores the device's output in the sink. After a signal, `was_ctrl_c` says
 * whether it was SIGINT. The code is in capture.c.
 */
enum result dialog_capture(struct stream *stream, const struct sink *sink,
                           const struct dialog_options *options,
                           bool (*was_ctrl_c)(void));

/* Hears one byte by the deadline. Returns false if the wait should end. */
typedef bool dialog_listener(void *context, micros deadline);
/*
 * Ends a job whose last step typed text into a socket. A plain close would
 * reset the connection, and the server would drop whatever its serial port has
 * not yet sent. So this function closes the socket only for writing, and
 * listens until the server closes too, or has had time to send everything. On
 * any other line it does nothing.
 */
void dialog_await_server(struct stream *stream, dialog_listener *hear,
                         void *context);
/* Calls dialog_await_server, and ignores what the device prints meanwhile. */
void dialog_await_server_quietly(struct stream *stream);

/* Begins a step that reads text, by rewinding the stream to its mark. */
void dialog_begin(struct stream *stream);
/* Lets the device finish what it is printing, and puts the mark after that. */
void dialog_finish_printing(struct stream *stream);
/*
 * Returns whether the byte just heard completes a ^C or ^X^X that the user has
 * typed on their own terminal.
 */
bool dialog_is_cancel(const struct stream *stream, int byte);

#endif
