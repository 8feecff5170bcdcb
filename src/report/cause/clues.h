/* Gathers from the line what may explain a failure. */
#ifndef REPORT_CAUSE_CLUES_H
#define REPORT_CAUSE_CLUES_H

#include "core/device_text.h"

enum {
    FLOW_BYTES_MAX = 32 /* that one block may plausibly lose to XON/XOFF */
};

/* Bytes that some paths do not carry. */
enum awkward {
    HOLDS_FLOW = 1,
    HOLDS_IAC = 2,
    HOLDS_NEWLINE = 4
};

/* What became of the damaged copies of one block. */
struct copies {
    unsigned count;
    unsigned shorts, checksum, seven_bit, telnet, newline, flow_number;
    bool identical;
    bool flow_proved; /* one XON or XOFF would mend it */
    bool flow_bytes;  /* an XON or XOFF got through */
    size_t missing;
    uint16_t fingerprint;
};

/* By subject, whatever padding that costs. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding)
struct clues {
    const struct device_text *text;

    /* Bytes outside blocks. */
    size_t loose, junk;
    size_t with_parity[2]; /* text once bit 7 is gone: even, and odd */
    bool heard_earlier;    /* in a step before this one */
    unsigned prompts;
    micros heard_at;
    bool prompt_pending;
    bool zmodem, telnet_options, caret_echo;
    bool more_wanted; /* as by U-Boot's loady, after an XMODEM file */

    /* The echo of what was typed. */
    bool echo_awaited, start_lost;
    bool typed_at_receiver; /* which was prompting already */
    bool command_unheard;   /* and the transfer began with no echo */
    enum answer answer;

    struct text matched; /* last, of the texts that a step watches for */

    /* Our own prompts. */
    uint8_t asked; /* the last, until it has come back */
    micros asked_at;
    unsigned asks, echoes;

    bool packet_heard; /* a sound one, in the protocol in use */
    struct copies copies;
    bool eot_heard; /* since the last block */

    /* Blocks sent: which awkward bytes the current one holds, and the rest. */
    unsigned holds, passed;
    size_t size_sent; /* of the data in the last one */
    bool header_in_hand;
    uint64_t blocks_passed, retries, retries_passed;
};

/* Forgets those that only bear on the step before. */
void clues_begin_step(struct clues *clues);
/* Call it after the device's text has taken the event. */
void clues_note(struct clues *clues, const struct event *event);

#endif
