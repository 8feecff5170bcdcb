#include "core/xmodem/send_banner.h"

#include <string.h>

#include "core/xmodem/block.h"

/* Not a slash, dot or dash, as in "X/YMODEM" or a file's name. */
static bool parts_words(uint8_t byte)
{
    return byte <= ' ' || strchr("()[]:,!", byte) != NULL;
}

void banner_add(struct banner *banner, uint8_t byte)
{
    const size_t size = sizeof banner->recent;

    if (byte == '\r' || byte == '\n') {
        banner->line_has_text = false;
    } else if (byte > ' ' && byte != PROMPT_CRC && !banner->line_has_text) {
        banner->line_has_text = true;
        banner->line++;
    }
    memmove(banner->recent, banner->recent + 1, size - 1);
    banner->recent[size - 1] = (char)(parts_words(byte) ? '\0' : byte | 0x20);
    if (memcmp(banner->recent, "\0ymodem", size) == 0)
        banner->ymodem_line = banner->line;
    if (memcmp(banner->recent + 1, "xmodem", size - 2) == 0)
        banner->xmodem_line = banner->line;
}

/* A menu that offers both names XMODEM on the same line or the one before. */
bool banner_says_ymodem(const struct banner *banner)
{
    return banner->line > 0 && banner->ymodem_line == banner->line &&
           (banner->xmodem_line == 0 || banner->xmodem_line + 1 < banner->line);
}
