/*
 * Telnet over a raw link, with binary mode (RFC 856) and control of the
 * server's serial port (RFC 2217). It makes no OS calls.
 */
#ifndef LINE_TELNET_H
#define LINE_TELNET_H

#include "line/options.h"
#include "problem.h"

enum {
    TELNET_BUFFER = 4096,
    TELNET_OPTIONS = 5 /* that we ask for */
};

enum telnet_state {
    TELNET_DATA,
    TELNET_AFTER_CR,
    TELNET_COMMAND,
    TELNET_OPTION,
    TELNET_SUB,
    TELNET_SUB_COMMAND
};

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
    unsigned requests; /* from the server, since it last sent data */
    uint32_t baud;     /* as the server last gave it, or 0 */

    enum telnet_state state;
    uint8_t verb;
    uint8_t sub[8]; /* the start of a subnegotiation */
    size_t sub_length;
    uint8_t data[TELNET_BUFFER]; /* decoded, and yet to be read */
    size_t data_start, data_end;
};

/* Whatever fails later is described in `problem`. */
struct link telnet_link(struct telnet *telnet, const struct link *raw,
                        const char *name, struct problem *problem);
/* Negotiates, before the link is used. */
bool telnet_start(struct telnet *telnet);
bool telnet_was_answered(const struct telnet *telnet);
bool telnet_has_port(const struct telnet *telnet);
/* These two need that port. With a rate, the first sets 8N1 too. */
bool telnet_configure(struct telnet *telnet, const struct tty_options *options);
bool telnet_control(struct telnet *telnet, enum line_control control,
                    uint32_t value);

#endif
