/*
 * Somebody else's firmware, as data. One receiver and one sender act out any
 * set of habits. A field left at zero gives what the papers describe.
 */
#ifndef TESTS_HABITS_H
#define TESTS_HABITS_H

#include <stdbool.h>

#include "core/link.h"

enum on_duplicate {
    DUPLICATE_ACKED,
    DUPLICATE_REFUSED,
    DUPLICATE_STORED /* as is any sound data block, whatever its number */
};

enum on_silence {
    SILENCE_REFUSED,
    SILENCE_FORGETS, /* the last block, and repeats the last reply */
    SILENCE_LEAVES
};

enum on_eot {
    EOT_ACKED,
    EOT_REFUSED_ONCE,
    EOT_ACKED_TWICE,
    EOT_UNANSWERED
};

/* In the order of a transfer. */
struct receiver_habits {
    bool ymodem, checksum;
    bool stream;

    /* How it asks. */
    bool awaits_command; /* It starts only once a line has been typed. */
    const char *banner;
    micros banner_pause; /* It prompts this long after the banner, or 1 s. */
    bool starts_unasked; /* it gives no prompt for the first block */
    const char *prompt;  /* "C", or NAK with the checksum */
    const char *refusal; /* NAK; "" if it leaves instead */
    /* It may repeat each refusal, with a pause between the copies. */
    unsigned extra_refusals;
    micros refusal_gap;
    micros purge;        /* the quiet that it wants before it refuses */
    unsigned purge_max;  /* bytes, after which it refuses all the same */
    bool never_gives_up; /* at damage; else it does at the tenth error */
    unsigned errors_max; /* It gives up at this error instead of the tenth. */
    bool no_data_prompt; /* after the header, until it times out */

    /* Its timeouts. */
    micros block_wait; /* 10 s */
    micros byte_wait;  /* 1 s */
    enum on_silence on_silence;
    /* If a write outlasts block_wait, a NAK follows that block's ACK. */
    bool times_out_in_write;

    /* What it does with a block. */
    bool skips_junk; /* where a block should start; else it refuses */
    bool finds_eot_in_junk;
    bool knows_no_stx; /* It treats the start of a 1K block as junk. */
    /* Noise damages this many copies of the first block. */
    unsigned first_copies_damaged;
    enum on_duplicate on_duplicate;
    unsigned erase_at; /* the number of ACKs before the one that is slow */
    micros erase_time; /* before that ACK */
    micros write_time; /* before every other */
    const char *log;   /* printed before each ACK */
    const char *log_after_ack;
    bool prints_data; /* It prints each new block as text before its ACK. */
    /* The line loses its ACK with this number, counted from 1. */
    unsigned lost_ack;
    /* A kernel message that quotes the data spoils the copy with this number.
     */
    unsigned interrupted_copy;
    /* A byte that it sends as it starts to erase, and as it finishes. */
    struct stray {
        bool sent;
        uint8_t byte;
    } before_erase, after_erase;

    /* How it ends. */
    enum on_eot on_eot;
    bool closes_at_refused_eot; /* and stores no more, but still ACKs */
    micros eot_quiet;           /* the silence that must follow EOT */
    bool purges_at_eot;
    micros closing_prompt_delay; /* it takes the header meanwhile */
    bool ignores_closing_header; /* gives it no ACK */
    bool takes_one_file;         /* and leaves, with no closing prompt */
    const char *farewell;
};

enum on_request {
    REQUEST_RESENDS,
    REQUEST_IGNORED,
    REQUEST_LEAVES,
    REQUEST_CORRUPTS /* it sends other data under the same number */
};

enum sender_end {
    END_UNTIL_ACK,
    END_ONCE,
    END_ONCE_THEN_READS, /* one reply, whatever it is */
    END_WANTS_NAK_FIRST
};

struct sender_habits {
    bool ymodem, large;
    bool checksum_only;
    const char *banner; /* between the prompt and its first block */

    /* What it does with a reply. */
    enum on_request on_nak, on_c, on_junk, on_silence;
    micros timeout;         /* 10 s */
    unsigned naks_to_sum;   /* so many of block 1 in a row change its check */
    bool flushes;           /* its input, before each block */
    bool skips_data_prompt; /* so that the C is read as block 1's reply */
    bool closes_unasked;    /* and reads one byte after the closing header */
    bool closes_once;       /* It never repeats the closing header. */

    /* How it sends. */
    micros pause_between, pause_inside, pause_after_first;
    const char *trailer; /* after each block */
    bool adds_padding;   /* a whole block, after an exact multiple */

    enum sender_end end;
    const char *farewell;
};

struct zmodem_habits {
    bool crc16;

    /* Of a receiver. */
    size_t buffer;
    bool half_duplex;
    const char *stray; /* after each header */
    bool appends;      /* whatever position ZDATA names */
    bool has_no_timers, ignores_znak;
    bool skips_repeated_offer;
    bool takes_any_zeof, refuses_wrong_zeof;
    bool aborts_at_repeats; /* of ZFILE, ZDATA or ZEOF */
    bool prints_data; /* It prints each subpacket, and is slow at the second. */
    bool acks_start;  /* Its ZACK names the start of the subpacket. */
    /*
     * In a file it waits only for a ZDATA at its own position, and sends ZRPOS
     * whenever a frame ends. Once it has every byte, it waits only for ZEOF.
     */
    bool waits_for_one_header;

    /* Of a sender. */
    size_t subpacket;
    bool is_deaf_until_zeof;
    micros leaves_after; /* 60 s without an answer */

    /* What a sender does at a ZRPOS. */
    bool cannot_rewind;
    bool dies_at_end, sends_bare_zeof; /* if it names the file's size */
    micros wants_silence;
    bool waits_after_zrpos; /* for the ZACK of one subpacket */
    bool seeks_at_zack;     /* and after a second ZRPOS it streams meanwhile */
    /* If its empty subpacket gets no ZACK this soon, it repeats only that. */
    micros repeats_after;
    bool first_answer_damaged; /* Noise hits the ZDATA after its first ZRPOS. */
};

/* A fault after which this peer goes wrong, with no sure sign on the line. */
enum blind_spot {
    BLIND_AT_LOST_ACK = 1,
    BLIND_AT_FORGED_NAK = 2, /* an ACK that turns into a request */
    BLIND_AT_FORGED_EOT = 4,
    BLIND_AT_RESEND = 8,
    BLIND_AT_STALL = 16,
    BLIND_AT_LOST_EOT = 32, /* dropped, or held back by a stall */
    BLIND_AT_FORGED_ACK = 64
};

struct profile {
    const char *name;
    const char *command; /* ours */
    uint64_t size;
    uint32_t baud;              /* 115200 */
    uint32_t nominal_baud;      /* what the line claims, if not the truth */
    bool text_file;             /* The file is a shell script. */
    bool line_echoes;           /* We hear our own bytes, as on RS-485. */
    bool cannot_recover;        /* even from a flipped bit in a block's data */
    bool recovers_from_any_hit; /* in a block that we send */
    bool may_fail;         /* It cannot take our file, even on a clean line. */
    bool unconfirmed;      /* a clean line gives 6 */
    unsigned warned_spots; /* at which a wrong file must earn a warning */
    unsigned blind_spots;  /* at which even that may be missing */
    struct receiver_habits receiver; /* if we send */
    struct sender_habits sender;     /* if we receive */
    struct zmodem_habits zmodem;     /* either way, with -z */
};

/* Ends with a NULL name. */
extern const struct profile profiles[];

#endif
