#include "core/dialog.h"

#include "core/output.h"

enum result dialog_type(struct stream *stream, const uint8_t *text,
                        size_t length)
{
    /* No answer to the text can be there yet. */
    for (size_t i = 0; i < STREAM_QUEUE_MAX && stream_hear(stream, 0) >= 0; i++)
        continue;
    output_write(
        stream,
        (struct event){.kind = EVENT_SENT, .bytes = text, .length = length});
    stream->echo.typed = text;
    stream->echo.typed_length = length;
    return stream->end;
}
