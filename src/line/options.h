/* Which line to open, and how. */
#ifndef LINE_OPTIONS_H
#define LINE_OPTIONS_H

#include <stdbool.h>
#include <string.h>

#include "core/link.h"

enum {
    BAUD_KEEP = 0
};

/* What can be done to a line that is open. */
enum line_control {
    CONTROL_BAUD,
    CONTROL_DTR,
    CONTROL_RTS,
    CONTROL_BREAK,
    CONTROL_CHECK_RATE /* This changes nothing, but fails if --xonxoff could not
                          be paced. */
};

struct tty_options {
    uint32_t baud;
    bool baud_is_default; /* so a port that has no rate is no error */
    bool rtscts;
    bool two_stop_bits;
};

struct line_options {
    const char *name; /* NULL for standard input and output */
    bool stdout_only; /* read from standard output too */
    micros connect_wait;
    micros appear_wait; /* for a port that does not exist yet */
    struct tty_options tty;
};

/* A UART still frames bytes correctly when it is 3% off. */
static inline bool baud_is_close(uint32_t actual, uint32_t wanted)
{
    const uint64_t error = actual > wanted ? actual - wanted : wanted - actual;

    return error * 100 <= (uint64_t)wanted * 3;
}

static inline bool line_is_tcp(const char *name)
{
    return name != NULL && strncmp(name, "tcp:", strlen("tcp:")) == 0;
}

static inline bool line_is_telnet(const char *name)
{
    return name != NULL && strncmp(name, "telnet:", strlen("telnet:")) == 0;
}

static inline bool line_is_unix(const char *name)
{
    return name != NULL && strncmp(name, "unix:", strlen("unix:")) == 0;
}

static inline bool line_is_network(const char *name)
{
    return line_is_tcp(name) || line_is_telnet(name);
}

#endif
