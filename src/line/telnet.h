/*
 * Implements telnet on top of another link, with binary mode (RFC 856) and
 * control of the server's serial port (RFC 2217). It makes no system calls.
 */
#ifndef LINE_TELNET_H
#define LINE_TELNET_H

#include "line/options.h"
#include "problem.h"

enum {
    TELNET_BUFFER = 4096,
    /* We ask the server for this many options. */
    TELNET_OPTIONS = 5
};

/* The decoder's state says how to interpret the server's next byte. */
enum telnet_state {
    /* The next byte is data, or an IAC that starts a command. */
    TELNET_DATA,
    /* A CR has arrived outside binary mode, so a NUL after it is dropped. */
    TELNET_AFTER_CR,
    /* An IAC has arrived. A command follows, or a second IAC for 0xff. */
    TELNET_COMMAND,
    /* WILL, WONT, DO or DONT has arrived, and an option's number follows. */
    TELNET_OPTION,
    /* The next byte belongs to a subnegotiation, which IAC SB has opened. */
    TELNET_SUB,
    /*
     * An IAC has arrived in a subnegotiation. A second IAC stands for 0xff, and
     * any other byte ends the subnegotiation.
     */
    TELNET_SUB_COMMAND
};

/* An option that we request is TELNET_ASKED until the server replies. */
enum telnet_answer {
    TELNET_ASKED,
    TELNET_AGREED,
    TELNET_REFUSED
};

struct telnet {
    const struct link *raw;
    const char *name;
    struct problem *problem;

    enum telnet_answer answers[TELNET_OPTIONS];
    /* The server has sent this many option commands since it last sent data. */
    unsigned requests;
    /* The server last reported this rate; 0 means that it has not replied. */
    uint32_t baud;

    enum telnet_state state;
    /* The decoder keeps the last command here, such as WILL or DO. */
    uint8_t verb;
    /* Only the start of a subnegotiation is kept, but all of it is counted. */
    uint8_t sub[8];
    size_t sub_length;
    /* Decoded data waits here, from data_start to data_end, to be read. */
    uint8_t data[TELNET_BUFFER];
    size_t data_start, data_end;
};

/*
 * Returns a link that speaks telnet over `raw`. Any later failure is described
 * in `problem`.
 */
struct link telnet_link(struct telnet *telnet, const struct link *raw,
                        const char *name, struct problem *problem);
/* Negotiates the options. Call this before using the link. */
bool telnet_start(struct telnet *telnet);
/* Returns whether the server has replied to any of our option requests. */
bool telnet_was_answered(const struct telnet *telnet);
/* Returns whether the server lets us control its serial port (RFC 2217). */
bool telnet_has_port(const struct telnet *telnet);
/*
 * Applies the options to the server's port. If they include a rate, 8N1 is set
 * too. Call this only if telnet_has_port() is true.
 */
bool telnet_configure(struct telnet *telnet, const struct tty_options *options);
/* Controls the server's port. Call this only if telnet_has_port() is true. */
bool telnet_control(struct telnet *telnet, enum line_control control,
                    uint32_t value);

#endif
