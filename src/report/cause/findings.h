/* What the clues, the line and the result amount to. Advice is chosen by these.
 */
#ifndef REPORT_CAUSE_FINDINGS_H
#define REPORT_CAUSE_FINDINGS_H

#include "report/cause/clues.h"
#include "report/options.h"

enum finding {
    NOTHING,

    /* The job. */
    SENDING,
    RECEIVING,
    IN_BATCH,
    IN_ZMODEM,
    NOT_ZMODEM,
    NOT_ESCAPED,
    SCRIPTED,
    UNPROMPTED_CRC,
    TYPED_NOTHING,
    TYPED_ONE_KEY,
    HAS_PORT,
    HAS_CABLE,
    ON_TCP,
    ON_TELNET,
    NOT_TELNET,

    /* The step. */
    UNSTARTED, /* the peer, or the text that was awaited, never came */
    STALLED,   /* an XMODEM or YMODEM transfer could get no further */
    NO_DATA_YET,

    /* Text from the device. */
    SILENCE,
    NO_TEXT,
    JUNK,
    PARITY,
    NO_COMMAND,
    NO_RZ,
    KERMIT,
    ONE_FILE,
    PROMPTS_OFTEN,
    PROMPTS,
    PROMPTS_G,
    OFFERS_ZMODEM,
    NEGOTIATES,
    NO_PACKET,
    START_LOST,
    ON_KEYBOARD,

    /* Our own bytes. */
    BLOCK_ECHOED,
    ECHOED_ONCE,
    PROMPTS_ECHOED,
    ECHOED_WITH_TEXT,

    /* The damaged copies of one block. */
    SEVEN_BITS,
    ONLY_CHECKSUM,
    TELNET_DAMAGE,
    NEWLINE_DAMAGE,
    FLOW_DAMAGE,
    ONE_SHORT,
    MARKED_LARGE,
    OVERRUN,
    LEFT_AT_EOT,

    /* The block that was not accepted. */
    FIRST_WITH_FLOW,
    FIRST_WITH_IAC,
    FIRST_WITH_NEWLINE,
    NEXT_HEADER,
    NONE_ACCEPTED,
    IS_HEADER,
    IS_LARGE,

    FINDING_COUNT
};

struct findings {
    bool holds[FINDING_COUNT];
};

/* With RESULT_OK, for a step that is still running. */
struct findings findings_of(const struct clues *clues, enum result result,
                            const struct report_options *options);

#endif
