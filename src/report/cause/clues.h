/* What may explain a failure. advice.c says what each clue leads to. */
#ifndef REPORT_CAUSE_CLUES_H
#define REPORT_CAUSE_CLUES_H

#include "report/facts.h"

enum clue {
    ALWAYS, /* so that a list of clues may be shorter than its array */

    /* The job and the result: clues.c. */
    SENDING,
    RECEIVING,
    CAPTURED_TO_SILENCE, /* The step is a capture with no --until or --size. */
    IN_DIALOG,           /* The step speaks no protocol. */
    IN_XMODEM,           /* or YMODEM */
    IN_BATCH,
    IN_ZMODEM,
    NOT_ESCAPED,
    AWAITS_PROMPT,
    UNPROMPTED_CRC,
    NO_SEND_FOLLOWS,
    HAS_PORT,
    HAS_CABLE,
    ON_TCP,
    ON_TELNET,
    NOT_TELNET,
    ON_KEYBOARD,
    NEVER_STARTED, /* the peer, or the text that was awaited, never came */
    STALLED,       /* an XMODEM or YMODEM transfer could get no further */

    /* Bytes outside packets: clues_text.c. */
    NO_TEXT,
    ONLY_SILENCE, /* in the whole job */
    JUNK,
    EVEN_PARITY, /* The bytes would be text if bit 7 were that parity. */
    ODD_PARITY,
    AT_PAGER, /* The last line asks for a key, as " --More-- " does. */
    PROMPTS,
    PROMPTS_UNASKED, /* They are too many, or too late, to be an echo of ours.
                      */
    PROMPTS_G,
    OFFERS_ZMODEM,
    NEGOTIATES,
    MORE_WANTED,   /* as by U-Boot's loady, after an XMODEM file */
    TYPED_NOTHING, /* before an expect, or during it */
    TYPED_ONE_KEY,
    START_LOST,      /* of what was typed, as its echo shows */
    COMMAND_UNHEARD, /* by a receiver that was prompting already */
    COMMAND_LOST, /* The device printed other text, but no echo of the command.
                   */
    ASKS_FOR_LOGIN,
    START_NOT_ECHOED, /* The STX of the first block did not come back. */
    PROMPTS_ECHOED,
    ECHOED_AT_ONCE,      /* Each of several prompts came straight back. */
    NAKS_ECHOED_AT_ONCE, /* So did the NAKs, which a shell takes for ^U. */
    ECHOED_WITH_TEXT,

    /* Packets: clues_packets.c. */
    NO_DATA_YET,
    NO_PACKET,
    OWN_HEADER, /* came back */
    LEFT_AT_EOT,
    NEVER_ACKNOWLEDGED, /* No XMODEM or YMODEM block has passed, not even a
                           header. */
    RESEND_WITHHELD,
    /* The damaged copies of one block. */
    SEVEN_BITS,
    ONLY_CHECKSUM,
    TELNET_DAMAGE,
    NEWLINE_DAMAGE,
    FLOW_DAMAGE,
    ONE_SHORT,
    MARKED_LARGE,
    OVERRUN,
    /* The block that was not accepted. */
    FIRST_WITH_FLOW,
    FIRST_WITH_IAC,
    FIRST_WITH_NEWLINE,
    NEXT_HEADER,
    NONE_ACCEPTED,
    IS_HEADER,
    IS_LARGE,

    CLUE_COUNT
};

struct text_clues {
    size_t unframed, junk;
    size_t even_bytes, odd_bytes;
    size_t high_bytes;     /* These have bit 7 set. */
    size_t seven_bit_text; /* These would be text without bit 7. */
    size_t marked_signals; /* These are a C, NAK or XOFF with bit 7 set. */
    uint8_t first_heard;
    micros heard_at;
    struct text matched; /* last, of the texts that a step watches for */
    enum refusal refusal;
    unsigned prompts;
    bool prompt_pending;
    bool zmodem, more_wanted, command_unheard;

    /* Our own prompts. */
    uint8_t asked; /* the last, until it has come back */
    micros asked_at;
    unsigned asks, echoes, instant_echoes;

    /* These outlast the step. */
    bool heard_earlier, telnet_options;
    bool echo_awaited, start_lost;
    bool typed_at_receiver; /* which was prompting already */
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

struct packet_clues {
    uint64_t passed;         /* blocks, subpackets or lines */
    uint64_t retries_passed; /* up to the last of those */
    const char *first_sent;  /* its kind, or NULL */
    bool heard, own_heard;
    bool resend_withheld; /* This is about the block that has yet to pass. */
    bool eot_heard;       /* since the last block */
    struct copies copies;

    /* The block sent last. */
    size_t size_sent;
    bool is_header;
    unsigned awkward;        /* bytes in it that some paths do not carry */
    unsigned awkward_passed; /* those in all the blocks that have passed */
};

struct clues {
    const struct facts *facts;
    struct text_clues text;
    struct packet_clues packets;
};

/* Forgets those that only bear on the step before. */
void clues_begin_step(struct clues *clues);
/* Call it after the facts have taken the event. */
void clues_note(struct clues *clues, const struct event *event);
/* Sets found[clue] for each that holds. A running step has RESULT_OK. */
void clues_find(const struct clues *clues, enum result result, bool *found);

/* Their parts, in clues_text.c and clues_packets.c. */
void clues_text_begin_step(struct text_clues *text);
void clues_text_note(struct clues *clues, const struct event *event);
void clues_text_find(const struct clues *clues, bool *found);
void clues_packets_note(struct clues *clues, const struct event *event);
void clues_packets_find(const struct clues *clues, enum result result,
                        bool *found);

#endif
