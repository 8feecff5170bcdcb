/*
 * Describes the behaviour of other people's devices as data. Each field is one
 * "habit", and the simulated senders and receivers in this folder act out any
 * combination of habits. A field left at zero gives the behaviour that the
 * protocol's specification describes, so a flag that is false means that the
 * device does not have the habit, and a NULL text is not printed.
 *
 * A "prompt" is a receiver's request for a first block. A "refusal" is its
 * request for a retransmission, which is normally a NAK.
 */
#ifndef TESTS_HABITS_H
#define TESTS_HABITS_H

#include <stdbool.h>

#include "core/link.h"

/* A receiver treats a second copy of the last block in one of these ways. */
enum on_duplicate {
    DUPLICATE_ACKED,   /* It acknowledges the copy and discards it. */
    DUPLICATE_REFUSED, /* It treats the copy as an error. */
    DUPLICATE_STORED   /* It stores any valid block, whatever its number. */
};

/* A receiver does one of these when it times out waiting for a block. */
enum on_silence {
    SILENCE_REFUSED, /* It repeats its prompt, or sends a refusal. */
    /*
     * If its last reply was an ACK, it discards the block that it acknowledged
     * and repeats the ACK, as busybox rx does.
     */
    SILENCE_FORGETS,
    SILENCE_LEAVES /* It exits, if the transfer has begun. */
};

/* A receiver replies to EOT in one of these ways. */
enum on_eot {
    EOT_ACKED,
    EOT_REFUSED_ONCE, /* The first EOT gets a NAK, and the next gets an ACK. */
    EOT_ACKED_TWICE,
    EOT_UNANSWERED /* It accepts the file, but sends no reply. */
};

/*
 * Describes an XMODEM or YMODEM receiver, in the order of a transfer. In the
 * comments on the fields, "it" is always the receiver.
 */
struct receiver_habits {
    /* By default, the receiver expects XMODEM with a CRC. */
    bool ymodem, checksum;
    /* It acknowledges neither the file's header nor its blocks (YMODEM-g). */
    bool stream;

    /* These habits decide how the receiver asks for blocks. */

    /* It starts only after a command has been typed, or after 10 s. */
    bool awaits_command;
    /* It prints this text before its first prompt. */
    const char *banner;
    /* It prompts this long after the banner. Zero means the minimum of 1 s. */
    micros banner_pause;
    /* It never prompts for the first block, and exits if none comes in time. */
    bool starts_without_prompt;
    /* It prompts with this text. NULL means "C", or NAK with the checksum. */
    const char *prompt;
    /* It refuses with this text. NULL means NAK, and "" makes it exit. */
    const char *refusal;
    /* It repeats each refusal of a block this many times, or never if 0. */
    unsigned extra_refusals;
    /* It pauses this long before each repeat. Zero sends them back to back. */
    micros refusal_gap;
    /*
     * Before a refusal, it discards input until the line has been quiet for
     * this long. With zero, it discards only what has already arrived.
     */
    micros purge;
    /* It ends that purge after this many bytes. Zero means no limit. */
    unsigned purge_max;
    /* It does not count bad blocks as errors. Timeouts still count. */
    bool never_gives_up;
    /* It cancels at this many consecutive errors. Zero means 10. */
    unsigned errors_max;
    /* After a YMODEM header, it does not ask for data until it times out. */
    bool no_data_prompt;

    /* These habits decide the receiver's timeouts. */

    /* It waits this long for a block to start. Zero means 10 s. */
    micros block_wait;
    /* It waits this long for each further byte of a block. Zero means 1 s. */
    micros byte_wait;
    enum on_silence on_silence;
    /*
     * Its timer keeps running while it stores a block. If that takes block_wait
     * or longer, a NAK follows the block's ACK.
     */
    bool times_out_in_write;

    /* These habits decide what the receiver does with a block. */

    /* It skips bytes until SOH or STX. By default, such junk gets a refusal. */
    bool skips_junk;
    /* It takes a 0x04 among the skipped bytes for EOT. */
    bool finds_eot_in_junk;
    /* It treats the start of a 1K block as junk. */
    bool knows_no_stx;
    /* Noise damages this many copies of the first block. */
    unsigned first_copies_damaged;
    enum on_duplicate on_duplicate;
    /* It erases its flash after this many ACKs. Zero means before the first. */
    unsigned erase_at;
    /* The erase delays the next ACK by this long. Zero means no delay. */
    micros erase_time;
    /* Every other block's ACK is delayed by this long. Zero means no delay. */
    micros write_time;
    /* It prints this text before each block's ACK. */
    const char *log;
    /* It prints this text after each block's ACK. */
    const char *log_after_ack;
    /* It prints each new block as text before its ACK. */
    bool prints_data;
    /*
     * The line loses the ACK with this number, counted from 1. Zero loses none.
     */
    unsigned lost_ack;
    /*
     * A kernel message that quotes the data spoils one block. This is its
     * number among all the copies that arrive, counted from 1. Zero spoils
     * none.
     */
    unsigned interrupted_copy;
    /* It may send a stray byte as it starts to erase, and as it finishes. */
    struct stray {
        bool sent;
        uint8_t byte;
    } before_erase, after_erase;

    /* These habits decide how the receiver ends a transfer. */

    enum on_eot on_eot;
    /*
     * It closes the file at the EOT that it refuses. If more blocks follow, it
     * acknowledges them but does not store them, as Tera Term does.
     */
    bool closes_at_refused_eot;
    /*
     * It accepts EOT only if this much silence follows. Zero accepts at once.
     */
    micros eot_quiet;
    /* It waits for `purge` of silence before it acknowledges EOT. */
    bool purges_at_eot;
    /*
     * It prompts for the closing header only this long after EOT, but accepts a
     * header that comes sooner. With zero, it prompts at once.
     */
    micros closing_prompt_delay;
    /* It does not acknowledge the empty header that closes a batch. */
    bool ignores_closing_header;
    /* It exits after one YMODEM file, and never asks for the closing header. */
    bool takes_one_file;
    /*
     * It prints this text as it exits, whether or not the transfer succeeded.
     */
    const char *farewell;
};

/* A sender does one of these when a block gets anything but an ACK. */
enum on_request {
    REQUEST_RESENDS,
    REQUEST_IGNORED, /* It goes on waiting for a reply. */
    REQUEST_LEAVES,  /* It gives up and exits. */
    REQUEST_CORRUPTS /* It sends different data under the same block number. */
};

/* A sender ends a file in one of these ways. */
enum sender_end {
    END_UNTIL_ACK,       /* It repeats EOT until it gets an ACK. */
    END_ONCE,            /* It sends one EOT and waits for no reply. */
    END_ONCE_THEN_READS, /* It sends one EOT and accepts any reply. */
    END_WANTS_NAK_FIRST  /* It fails unless the replies are NAK and then ACK. */
};

/* Describes an XMODEM or YMODEM sender, which is "it" in the comments. */
struct sender_habits {
    /*
     * By default it sends XMODEM in 128-byte blocks. `large` selects 1K blocks.
     */
    bool ymodem, large;
    /* It knows no CRC, so it ignores a "C" prompt and waits for a NAK. */
    bool checksum_only;
    /* It prints this text between the prompt and its first block. */
    const char *banner;

    /* These habits decide what the sender does with a reply. */

    /* It reacts in these ways to a NAK, a "C", any other byte and a timeout. */
    enum on_request on_nak, on_c, on_junk, on_silence;
    /* It waits this long for a reply. Zero means 10 s. */
    micros timeout;
    /*
     * It changes to the checksum after this many consecutive NAKs of block 1.
     * With zero, it never changes.
     */
    unsigned naks_before_checksum;
    /* It discards its pending input before it writes each block. */
    bool flushes;
    /*
     * It sends block 1 as soon as the header is acknowledged, so it mistakes
     * the receiver's "C" for the reply to that block.
     */
    bool skips_data_prompt;
    /*
     * It sends the closing header without waiting for a prompt, and then reads
     * one byte. Anything but CAN counts as success.
     */
    bool closes_without_prompt;
    /* It never repeats the closing header, and waits for no reply to it. */
    bool closes_once;

    /* These habits decide how the sender writes its blocks. */

    /*
     * It pauses for these times before each new block, halfway through each
     * block, and between blocks 1 and 2. Zero means no pause.
     */
    micros pause_between, pause_inside, pause_after_first;
    /* It prints this text after each block. */
    const char *trailer;
    /* It adds a whole block of padding if the file fills its last block. */
    bool adds_padding;

    enum sender_end end;
    /*
     * It prints this text as it exits, whether or not the transfer succeeded.
     */
    const char *farewell;
};

/* Describes a ZMODEM receiver or sender, which is "it" in the comments. */
struct zmodem_habits {
    /* The device neither offers nor sends CRC-32. */
    bool crc16;

    /* These habits apply to a receiver. */

    /*
     * It declares this buffer size in ZRINIT. Zero means that it has no limit.
     */
    size_t buffer;
    /* It leaves CANFDX out of its ZRINIT. */
    bool half_duplex;
    /* It sends these bytes after each header. */
    const char *stray;
    /*
     * It appends all data to the file, whatever position ZDATA names. It also
     * replies to a damaged header with ZNAK, where the default is ZRPOS.
     */
    bool appends;
    /*
     * It never repeats a request because of silence, and the simulation ends it
     * after 200 s. By default, it asks again every 10 s.
     */
    bool has_no_timers;
    /*
     * It ignores ZNAK, and any other unexpected header except ZRQINIT. By
     * default, such a header makes it repeat its request.
     */
    bool ignores_znak;
    /* It replies with ZSKIP to a second ZFILE for the file that it has open. */
    bool skips_repeated_offer;
    /* It accepts a ZEOF at the wrong position, which by default it ignores. */
    bool takes_any_zeof;
    /* It replies to a ZEOF at the wrong position by repeating its request. */
    bool refuses_wrong_zeof;
    /* It exits at a ZFILE within a file, and at a ZDATA or ZEOF outside one. */
    bool aborts_at_repeats;
    /* It prints the start of each subpacket, and pauses 14 s at the second. */
    bool prints_data;
    /* Its ZACK names the start of the subpacket instead of the end. */
    bool acks_start;
    /*
     * In a file it waits only for a ZDATA at its own position, and sends ZRPOS
     * whenever a frame ends. Once it has every byte, it waits only for ZEOF.
     */
    bool waits_for_one_header;

    /* These habits apply to a sender. */

    /*
     * It sends subpackets of this size. Every sender's profile must set this.
     */
    size_t subpacket;
    /* It reads nothing while it streams, so it sees a ZRPOS only after ZEOF. */
    bool is_deaf_until_zeof;
    /* It exits after waiting this long for ZACK or ZRINIT. Zero means 60 s. */
    micros leaves_after;

    /* These habits decide what a sender does at a ZRPOS during the data. */

    /* It exits, because it cannot go back in the file. */
    bool cannot_rewind;
    /* It exits if the position is the end of the file. */
    bool dies_at_end;
    /*
     * If the position is the end of the file, it sends ZDATA and ZEOF with no
     * subpacket between them.
     */
    bool sends_bare_zeof;
    /*
     * It resumes only after this much silence. With zero, it resumes at once.
     */
    micros wants_silence;
    /*
     * It sends one subpacket, and waits for its ZACK before it streams again.
     */
    bool waits_after_zrpos;
    /*
     * It sends an empty subpacket and waits for the ZACK, but streams at once
     * if a second ZRPOS comes first. It seeks to the position of any ZACK,
     * without sending a new header. This is what qodem does.
     */
    bool seeks_at_zack;
    /*
     * If its empty subpacket gets no ZACK within this time, it repeats that
     * subpacket without the header. With zero, it repeats nothing.
     */
    micros repeats_after;
    /*
     * Noise damages the ZDATA that it sends in reply to the first such ZRPOS.
     */
    bool first_answer_damaged;
};

/*
 * A blind spot is a kind of fault after which a device ends up with a wrong
 * file, or sends one, with no sure sign of that on the line. The values are bit
 * flags.
 */
enum blind_spot {
    /* An ACK is dropped or garbled. */
    BLIND_AT_LOST_ACK = 1,
    /* An ACK turns into a NAK or a "C". */
    BLIND_AT_FORGED_NAK = 2,
    /* The receiver takes a 0x04 for EOT before it has the whole file. */
    BLIND_AT_FORGED_EOT = 4,
    /* A block is retransmitted, as recorded in device.resent. */
    BLIND_AT_RESEND = 8,
    /* The line stalls. */
    BLIND_AT_STALL = 16,
    /* Our EOT is dropped, or is delayed by a stall. */
    BLIND_AT_LOST_EOT = 32,
    /* Damage produces an ACK that the device did not send. */
    BLIND_AT_FORGED_ACK = 64
};

/*
 * Describes a device, the transfer to try with it, and the results to expect.
 */
struct profile {
    const char *name;
    /* Our end runs this xmodem command, which has no operands. */
    const char *command;
    /* The file has this many bytes. */
    uint64_t size;
    /* The line runs at this rate. Zero means 115200. */
    uint32_t baud;
    /*
     * The line claims this rate, as a USB port does. Zero claims the true one.
     */
    uint32_t nominal_baud;
    /* The file is a shell script instead of random bytes. */
    bool text_file;
    /* Our own bytes come back to us, as on RS-485. */
    bool line_echoes;
    /* The transfer may fail after any fault, even one flipped data bit. */
    bool cannot_recover;
    /*
     * The transfer must survive a flipped or dropped byte anywhere in the
     * sender's blocks. By default, it must survive only a flipped data bit.
     */
    bool recovers_from_any_hit;
    /* The device cannot take our file, even on a clean line. */
    bool may_fail;
    /* The end is never confirmed, so even a clean line gives status 6. */
    bool unconfirmed;
    /* At these blind spots, a wrong file is allowed if we give a warning. */
    unsigned warned_spots;
    /* At these blind spots, a wrong file is allowed even without a warning. */
    unsigned blind_spots;
    struct receiver_habits receiver; /* These apply if we send without -z. */
    struct sender_habits sender;     /* These apply if we receive without -z. */
    struct zmodem_habits zmodem;     /* These apply if the command has -z. */
};

/* The last entry has a NULL name. */
extern const struct profile profiles[];

#endif
