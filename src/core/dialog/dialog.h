/* Talks to a device's console, outside any transfer. */
#ifndef DIALOG_DIALOG_H
#define DIALOG_DIALOG_H

#include "core/stream.h"

struct texts {
    struct text *list;
    size_t count;
};

/* What each line end becomes. */
enum eol {
    EOL_KEEP,
    EOL_CR,
    EOL_LF,
    EOL_CRLF
};

struct dialog_options {
    struct text typed;   /* by type; expect types it again and again */
    struct text awaited; /* by expect or capture */
    struct texts prompts, fails;
    enum eol eol;
    bool wait_echo, xonxoff;
    bool waits_for_ever; /* A capture was given -t 0. */
};

static inline struct text eol_text(enum eol eol)
{
    return text_of(eol == EOL_CR ? "\r" : eol == EOL_LF ? "\n" : "\r\n");
}

/* How long a capture waits for its next byte, once it has heard so many. */
static inline micros capture_wait(const struct settings *settings,
                                  const struct dialog_options *options,
                                  uint64_t heard)
{
    if (options->waits_for_ever)
        return FOREVER;
    return heard == 0 && settings->wait_was_given ? settings->wait
                                                  : settings->timeout;
}

/* The text must last as long as the job. */
enum result dialog_type(struct stream *stream, struct text text);
/* Looks at all since the stream's mark, for up to settings.wait. */
enum result dialog_expect(struct stream *stream,
                          const struct dialog_options *options);
/* What arrives meanwhile is reported, and left for the next step. */
enum result dialog_sleep(struct stream *stream, micros span);
/* In paste.c and capture.c. */
enum result dialog_paste(struct stream *stream, const struct source *source,
                         const struct dialog_options *options);
/* After a signal, `was_ctrl_c` says whether it was SIGINT. */
enum result dialog_capture(struct stream *stream, const struct sink *sink,
                           const struct dialog_options *options,
                           bool (*was_ctrl_c)(void));

/* Hears one byte by the deadline. Returns false if the wait should end. */
typedef bool dialog_listener(void *context, micros deadline);
/*
 * Ends a job whose last step typed text into a socket. A plain close would
 * reset the connection, and the server would drop what its port has not sent.
 * So this closes only our direction, and listens until the server closes too,
 * or has had time to send it all. On any other line it does nothing.
 */
void dialog_await_server(struct stream *stream, dialog_listener *hear,
                         void *context);
/* Does the same, and ignores what the device prints meanwhile. */
void dialog_deliver(struct stream *stream);

/* For any step that reads text: it begins again at the stream's mark. */
void dialog_begin(struct stream *stream);
/* Lets the device finish what it is printing, and puts the mark after that. */
void dialog_finish_printing(struct stream *stream);
/* Whether the byte just heard is the user's own ^C or ^X^X. */
bool dialog_is_cancel(const struct stream *stream, int byte);

#endif
