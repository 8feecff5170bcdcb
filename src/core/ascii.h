/* Names the control characters that protocols and devices use. */
#ifndef CORE_ASCII_H
#define CORE_ASCII_H

#include <stdbool.h>

enum control {
    SOH = 0x01,
    STX = 0x02,
    ETX = 0x03,
    EOT = 0x04,
    ACK = 0x06,
    BACKSPACE = 0x08,
    XON = 0x11,
    XOFF = 0x13,
    NAK = 0x15,
    ETB = 0x17,
    CAN = 0x18,
    CPM_EOF = 0x1a,
    TELNET_IAC = 0xff
};

/*
 * Returns true for printable ASCII, and for the control characters that
 * consoles print.
 */
static inline bool is_text(int byte)
{
    return (byte >= ' ' && byte <= '~') || (byte >= '\a' && byte <= '\r') ||
           byte == '\033';
}

static inline bool is_line_end(int byte)
{
    return byte == '\r' || byte == '\n';
}

#endif
