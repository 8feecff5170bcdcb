/*
 * Converts text to and from CP/M's form for --text, and detects input that the
 * conversion would corrupt.
 */
#include "file/text.h"

#include "core/ascii.h"
#include "core/encoding.h"

static void look_for_utf16(struct cpm_text *text, uint8_t byte)
{
    if (++text->seen > sizeof text->start)
        return;
    text->start[text->seen - 1] = byte;
    if (is_utf16(text->start, (size_t)text->seen))
        text->error = "it is UTF-16, which a text transfer would corrupt";
}

size_t text_encode(struct cpm_text *text, const uint8_t *in, size_t length,
                   uint8_t *out)
{
    size_t made = 0;

    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = in[i];

        look_for_utf16(text, byte);
        if (text->last == CPM_EOF && byte != CPM_EOF && text->error == NULL)
            text->error =
                "it has data after a ^Z, which a text transfer would lose";
        if (byte == '\n' && text->last != '\r')
            out[made++] = '\r';
        out[made++] = text->last = byte;
    }
    return made;
}

size_t text_encode_end(const struct cpm_text *text, uint8_t *out)
{
    *out = CPM_EOF;
    return text->last == CPM_EOF ? 0 : 1;
}

size_t text_decode(struct cpm_text *text, const uint8_t *in, size_t length,
                   uint8_t *out)
{
    size_t made = 0;

    for (size_t i = 0; i < length; i++) {
        const uint8_t byte = in[i];

        look_for_utf16(text, byte);
        if (text->ended_at > 0) {
            /*
             * CP/M leaves old data after the ^Z in the last block, but never
             * whole blocks of it.
             */
            if (byte != text->last &&
                (text->exact || text->seen - text->ended_at > CPM_TRAILING_MAX))
                text->error = "more data follows its ^Z, which a text "
                              "transfer would lose";
            /* A run of one byte value is taken for padding. */
            if (byte != text->last && text->seen > text->ended_at + 1)
                text->bytes_after_eof_mark =
                    text->seen - text->ended_at -
                    (byte == CPM_EOF || byte == 0 ? 1 : 0);
            text->last = byte;
            continue;
        }
        if (text->last == '\r' && byte != '\n')
            out[made++] = '\r';
        if (byte == CPM_EOF)
            text->ended_at = text->seen;
        else if (byte != '\r')
            out[made++] = byte;
        text->last = byte;
    }
    return made;
}

size_t text_decode_end(struct cpm_text *text, uint8_t *out)
{
    const bool held = text->ended_at == 0 && text->last == '\r';

    *out = '\r';
    text->last = 0;
    return held ? 1 : 0;
}
