/*
 * Does the text before a prompt announce YMODEM? U-Boot's loady acknowledges
 * every block of an XMODEM file and then discards it, so only its banner tells.
 */
#ifndef XMODEM_SEND_BANNER_H
#define XMODEM_SEND_BANNER_H

#include <stdbool.h>
#include <stdint.h>

/* Zero it first. Lines that hold only prompts do not count. */
struct banner {
    char recent[sizeof " ymodem " - 1];
    bool line_has_text;
    unsigned line;                     /* the last one with text, from 1 */
    unsigned xmodem_line, ymodem_line; /* the last that named each, or 0 */
};

void banner_add(struct banner *banner, uint8_t byte);
bool banner_says_ymodem(const struct banner *banner);

#endif
