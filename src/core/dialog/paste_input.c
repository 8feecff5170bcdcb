/* Reads the file that is being pasted, and divides it into pieces to type. */
#include "core/dialog/paste_input.h"

#include <string.h>

#include "core/ascii.h"
#include "core/encoding.h"

enum {
    /*
     * Text may contain a few control bytes on purpose, such as ^E and ^D. Data
     * without a NUL looks binary only if it has at least CONTROLS_MIN of them,
     * and more than one in every BYTES_PER_CONTROL bytes.
     */
    CONTROLS_MIN = 16,
    BYTES_PER_CONTROL = 16,
    LINE_END_MAX = 2
};

static bool looks_binary(struct text text)
{
    size_t controls = 0;

    for (size_t i = 0; i < text.length; i++)
        controls += text.bytes[i] < ' ' && !is_text(text.bytes[i]) ? 1 : 0;
    return memchr(text.bytes, '\0', text.length) != NULL ||
           (controls >= CONTROLS_MIN &&
            controls * BYTES_PER_CONTROL > text.length);
}

/*
 * Skips a UTF-8 byte-order mark, except under --eol keep. A pipe may deliver
 * its three bytes one at a time, so the decision can take several calls.
 */
static void drop_bom(struct paste_input *input)
{
    const struct text bom = text_of(UTF8_BOM);
    const size_t length = least(input->end, bom.length);
    const bool begins_alike =
        input->eol != EOL_KEEP && memcmp(input->bytes, bom.bytes, length) == 0;

    if (begins_alike && length == bom.length)
        input->start = length;
    input->is_past_bom =
        !begins_alike || length == bom.length || input->has_ended;
}

bool paste_input_fill(struct paste_input *input)
{
    const struct source *source = input->source;
    size_t got = 0;

    if (input->has_ended || (input->is_past_bom && input->start < input->end))
        return true;
    if (input->is_past_bom)
        input->start = input->end = 0;
    if (!source->read_some(source->context, input->bytes + input->end,
                           sizeof input->bytes - input->end, &got,
                           &input->has_ended))
        return false;
    input->looks_binary |=
        input->eol != EOL_KEEP && !input->looks_binary &&
        looks_binary((struct text){input->bytes + input->end, got});
    input->end += got;
    if (!input->is_past_bom)
        drop_bom(input);
    return true;
}

/* An unterminated last line gets a line end, except under --eol keep. */
static bool needs_last_line_end(const struct paste_input *input)
{
    return input->has_ended && input->start == input->end && input->in_line &&
           input->eol != EOL_KEEP;
}

bool paste_input_is_ready(const struct paste_input *input)
{
    return input->is_past_bom &&
           (input->start < input->end || needs_last_line_end(input));
}

static void add(struct paste_piece *piece, struct text text)
{
    memcpy(piece->bytes + piece->length, text.bytes, text.length);
    piece->length += text.length;
}

static void take_byte(struct paste_input *input, struct paste_piece *piece)
{
    const struct text next = {input->bytes + input->start++, 1};
    const bool completes_crlf = input->after_cr && *next.bytes == '\n';

    input->after_cr = *next.bytes == '\r';
    if (completes_crlf) {
        add(piece, input->eol == EOL_KEEP ? next : text_of(""));
        return;
    }
    input->line += input->in_line ? 0 : 1;
    input->in_line = !is_line_end(*next.bytes);
    piece->ends_line = !input->in_line;
    add(piece,
        input->in_line || input->eol == EOL_KEEP ? next : eol_text(input->eol));
}

void paste_input_take(struct paste_input *input, bool by_line,
                      struct paste_piece *piece)
{
    const size_t start = input->start;

    piece->length = 0;
    piece->ends_line = false;
    while (input->start < input->end && !(by_line && piece->ends_line) &&
           piece->length + 2 * LINE_END_MAX <= sizeof piece->bytes)
        take_byte(input, piece);
    if (input->start < input->end && input->after_cr &&
        input->bytes[input->start] == '\n')
        take_byte(input, piece);
    if (needs_last_line_end(input)) {
        add(piece, eol_text(input->eol));
        input->in_line = false;
        piece->ends_line = true;
    }
    piece->file_bytes = input->start - start;
}
