/* Gathers evidence from the line, and after a failure names the likely cause.
 */
#ifndef REPORT_ADVICE_H
#define REPORT_ADVICE_H

#include "core/event.h"
#include "core/result.h"
#include "report/options.h"

enum {
    RECENT = 5 /* bytes in the longest signature */
};

/* What became of the damaged copies of one block. */
struct copies {
    unsigned count;
    unsigned shorts, checksum, seven_bit, telnet, newline, flow_number;
    bool identical;
    bool flow_bytes; /* an XON or XOFF got through */
    size_t missing;
    uint16_t fingerprint;
};

struct advice {
    /* Bytes outside blocks. */
    size_t loose, junk;
    unsigned prompts;
    uint8_t recent[RECENT];
    micros heard_at;
    bool prompt_pending;
    bool zmodem, telnet_options, caret_echo;
    bool more_wanted; /* as by U-Boot's loady, after an XMODEM file */

    /* Our own prompts. */
    uint8_t asked; /* the last, until it has come back */
    micros asked_at;
    unsigned asks, echoes;

    struct copies copies;

    /* Blocks sent: which awkward bytes the current one holds, and the rest. */
    unsigned holds, passed;
    size_t size_sent; /* of the data in the last one */
    bool header_in_hand;
    uint64_t blocks_passed, retries, retries_passed;
};

void advice_note(struct advice *advice, const struct event *event);
/* Returns NULL when the evidence points at nothing. */
const char *advice_give(const struct advice *advice, enum result result,
                        const struct report_options *options);

#endif
