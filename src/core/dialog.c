#include "core/dialog.h"

#include "core/output.h"

enum result dialog_type(struct stream *stream, struct text text)
{
    /* No answer to the text can be there yet. */
    for (size_t i = 0; i < STREAM_QUEUE_MAX && stream_hear(stream, 0) >= 0; i++)
        continue;
    output_write(stream, (struct event){.kind = EVENT_SENT,
                                        .bytes = text.bytes,
                                        .length = text.length});
    stream->echo.typed = text.bytes;
    stream->echo.typed_length = text.length;
    return stream->end;
}
