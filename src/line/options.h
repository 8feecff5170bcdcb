/*
 * Defines the options that say which line to open and how to configure it, and
 * the tests for the prefixes of a line's name.
 */
#ifndef LINE_OPTIONS_H
#define LINE_OPTIONS_H

#include <stdbool.h>
#include <string.h>

#include "core/link.h"

enum {
    /* This value for a rate leaves the port at the rate that it has. */
    BAUD_KEEP = 0
};

/* line_control() performs these operations on an open line. */
enum line_control {
    CONTROL_BAUD,
    CONTROL_DTR,
    CONTROL_RTS,
    CONTROL_BREAK,
    /*
     * This check changes nothing. It fails if the line is not a tty and its
     * rate is unknown, because --xonxoff could not then pace its output.
     */
    CONTROL_CHECK_RATE
};

struct tty_options {
    uint32_t baud;
    /* The user gave no rate, so a port that has no rate is not an error. */
    bool baud_is_default;
    bool rtscts;
    bool two_stop_bits;
};

struct line_options {
    /* The name is NULL if the line is standard input and output. */
    const char *name;
    /*
     * The line is read through standard output as well as written through it,
     * because standard input holds a file to send.
     */
    bool stdout_only;
    /* A TCP connection to each of a host's addresses may take this long. */
    micros connect_wait;
    /*
     * A port or Unix socket that does not exist yet gets this long to appear.
     */
    micros appear_wait;
    struct tty_options tty;
};

/*
 * Returns whether two rates are within 3% of each other. A UART still frames
 * bytes correctly with that much error.
 */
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
