/* Talks to a device's console, outside any transfer. */
#ifndef DIALOG_DIALOG_H
#define DIALOG_DIALOG_H

#include "core/stream.h"

struct expectation {
    struct text wanted;
    struct text poke; /* typed again and again meanwhile, unless empty */
    const struct text *fails;
    size_t fail_count;
};

/* The text must last until the next step has ended. */
enum result dialog_type(struct stream *stream, struct text text);
/* Looks at all since the stream's mark, for up to settings.wait. */
enum result dialog_expect(struct stream *stream,
                          const struct expectation *expectation);
/* What arrives meanwhile is reported, and left for the next step. */
enum result dialog_sleep(struct stream *stream, micros span);
/* Hears the device until it has been quiet this long, or for `span` in all. */
void dialog_listen(struct stream *stream, micros quiet, micros span);

#endif
