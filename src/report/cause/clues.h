/*
 * Collects the clues that may explain a failure. A clue is a condition that
 * either holds or does not, and the rows in advice_table.c turn combinations of
 * clues into advice.
 *
 * Here a prompt, unless it is a shell's, is the C, G or NAK with which an
 * XMODEM or YMODEM receiver asks for a transfer. To hear a byte is to read it
 * outside any packet. Most clues describe only the current step.
 */
#ifndef REPORT_CAUSE_CLUES_H
#define REPORT_CAUSE_CLUES_H

#include "report/facts.h"

enum clue {
    /*
     * This clue always holds. It is zero, so the unused entries in a row's list
     * of clues have no effect.
     */
    ALWAYS,

    /* clues.c finds these clues in the job's settings and the result. */

    /* The step sends files with a protocol, so it is not a paste. */
    SENDING,
    /* The step receives files with a protocol, so it is not a capture. */
    RECEIVING,
    /* The step is a capture with no --until or --size, so silence ends it. */
    CAPTURED_TO_SILENCE,
    /* The step uses no protocol, as with paste, capture, type and expect. */
    IN_DIALOG,
    /* The step uses XMODEM or YMODEM, perhaps as a fallback from ZMODEM. */
    IN_XMODEM,
    /* The step uses a batch protocol, which is YMODEM or ZMODEM. */
    IN_BATCH,
    /* The step uses ZMODEM, and has not fallen back. */
    IN_ZMODEM,
    /* The step uses ZMODEM without --escape. */
    NOT_ESCAPED,
    /* The step sends with XMODEM or YMODEM, and without --no-prompt. */
    AWAITS_PROMPT,
    /* --no-prompt was given without --checksum, so the CRC is assumed. */
    UNPROMPTED_CRC,
    /* No send comes next, ignoring steps that only sleep or set the line. */
    NO_SEND_FOLLOWS,
    /* The line is a tty, or a server's port that we can control. */
    HAS_PORT,
    /* The line is a local tty, and not a network port. */
    HAS_CABLE,
    /* The line's name begins with tcp:. */
    ON_TCP,
    /* The line's name begins with telnet:. */
    ON_TELNET,
    /* The line's name, if any, does not begin with telnet:. */
    NOT_TELNET,
    /* No line was named, and the line is the user's own terminal. */
    ON_KEYBOARD,
    /*
     * The step failed because no peer appeared, nothing was captured, or the
     * awaited text did not come and no data had moved.
     */
    NEVER_STARTED,
    /*
     * An XMODEM or YMODEM transfer could get no further: it ran out of retries,
     * timed out, was cancelled, had a damaged YMODEM-g stream, or found the
     * line stuck or closed.
     */
    STALLED,

    /* clues_text.c finds these clues in the bytes outside packets. */

    /* No byte has been heard in this step. */
    NO_TEXT,
    /* No byte has been heard in the whole job. */
    ONLY_SILENCE,
    /*
     * At least JUNK_MIN bytes, and over a third of those heard, are neither
     * text nor a prompt, CAN or EOT.
     */
    JUNK,
    /* The bytes heard look like 7-bit characters with even parity in bit 7. */
    EVEN_PARITY,
    /* The bytes heard look like 7-bit characters with odd parity in bit 7. */
    ODD_PARITY,
    /*
     * The step uses no protocol, and the device's unfinished line asks for a
     * key, as " --More-- " does.
     */
    AT_PAGER,
    /*
     * A prompt was heard, and was either the last byte or followed by a pause.
     */
    PROMPTS,
    /* The prompts heard are too many, or too late, to be an echo of ours. */
    PROMPTS_UNASKED,
    /* The last byte heard is the prompt G, which asks for YMODEM-g. */
    PROMPTS_G,
    /* The start of a ZMODEM hex header was heard, and no data has moved. */
    OFFERS_ZMODEM,
    /*
     * Telnet's option negotiation was heard as data, in this step or earlier.
     */
    TELNET_NEGOTIATION,
    /*
     * The receiver prompted again after an XMODEM file, as U-Boot's loady does.
     */
    MORE_WANTED,
    /* The step is an expect, and nothing was typed before or during it. */
    TYPED_NOTHING,
    /* The text typed most recently in the job was one character and a CR. */
    TYPED_ONE_KEY,
    /*
     * The echo of the text typed last lacks its beginning, so the device missed
     * the first characters.
     */
    START_LOST,
    /*
     * A command was typed while a receiver was already prompting, and data then
     * moved although the command was never echoed.
     */
    COMMAND_IGNORED,
    /*
     * The device printed other text, but no echo of the command that we typed.
     */
    COMMAND_LOST,
    /*
     * One of the device's last two lines asks for a user name or password, or
     * says that a login failed, and no shell prompt or greeting has followed.
     */
    ASKS_FOR_LOGIN,
    /*
     * The device's text lacks "^B^A" and 0xfe, which is how a tty would echo
     * the start of a 1K block 1, including its STX.
     */
    START_NOT_ECHOED,
    /* All of our prompts, or at least ECHOES_FOR_PROOF of them, came back. */
    PROMPTS_ECHOED,
    /* We sent more than one prompt, and each came back immediately. */
    ECHOED_AT_ONCE,
    /*
     * Every prompt came back immediately, and there were more than
     * ECHOES_FOR_PROOF, so our later prompts, the NAKs, came back too. A shell
     * would treat a NAK as ^U and not echo it.
     */
    NAKS_ECHOED_AT_ONCE,
    /* PROMPTS_ECHOED holds, and more bytes were heard than we sent prompts. */
    ECHOED_WITH_TEXT,

    /* clues_packets.c finds these clues in the packets. */

    /*
     * No XMODEM or YMODEM block has been sent, no data has moved, and no ZMODEM
     * header has been heard among the text.
     */
    NO_DATA_YET,
    /* No intact packet has been received. */
    NO_PACKET,
    /*
     * Before any data moved, we received a packet of the same kind as the first
     * that we sent, as if our own ZMODEM header had come back.
     */
    OWN_HEADER,
    /*
     * While we received with XMODEM, an EOT followed the last good block. The
     * transfer then stalled or ended unconfirmed, with no damaged block to
     * blame.
     */
    LEFT_AT_EOT,
    /*
     * No XMODEM or YMODEM data block has been accepted. If we are sending with
     * YMODEM, we have not got beyond a header either.
     */
    NEVER_ACKNOWLEDGED,
    /*
     * The current block was not retransmitted, because the device printed text
     * instead of a reply.
     */
    RESEND_WITHHELD,

    /*
     * The next eight clues hold only if a receive has STALLED. They describe
     * the damaged copies of the block that never arrived intact.
     */

    /*
     * No copy has any byte with bit 7 set, and in each the block number and its
     * complement agree in the other seven bits.
     */
    SEVEN_BITS,
    /*
     * There are at least two copies, and each is valid with the checksum
     * although we expected the CRC.
     */
    ONLY_CHECKSUM,
    /*
     * Most copies are valid once telnet's doubled 0xff and its NUL after CR are
     * removed.
     */
    TELNET_DAMAGE,
    /* Most copies are valid once each CR LF is reduced to LF. */
    NEWLINE_DAMAGE,
    /*
     * The copies are alike, short, and free of XON and XOFF, and the loss of
     * those bytes would explain what is missing.
     */
    FLOW_DAMAGE,
    /* The copies are alike and short, and the last lacks exactly one byte. */
    ONE_SHORT,
    /*
     * The copies are alike, and have the length of a 128-byte block although
     * they start with STX, which means 1K.
     */
    MARKED_LARGE,
    /*
     * Every copy is short, and there are too many copies, or too many bytes
     * missing, for noise to be the likely cause.
     */
    OVERRUN,

    /*
     * The remaining clues describe the block that we sent last. All but
     * IS_LARGE hold only if a send has STALLED.
     */

    /*
     * This data block is the first to contain XON or XOFF. At least two blocks
     * were accepted before it with no retry, but this block was retried
     * repeatedly or met silence or a stuck line.
     */
    FIRST_WITH_FLOW,
    /* The condition is that of FIRST_WITH_FLOW, but for 0xff (telnet's IAC). */
    FIRST_WITH_IAC,
    /* The condition is that of FIRST_WITH_FLOW, but for LF. */
    FIRST_WITH_NEWLINE,
    /* The block is a YMODEM header that follows an earlier file's data. */
    NEXT_HEADER,
    /*
     * A block was sent, no data block was accepted, and the line stayed open.
     */
    NONE_ACCEPTED,
    /* The block is a YMODEM header. */
    IS_HEADER,
    /* The block is a 1K block. */
    IS_LARGE,

    CLUE_COUNT
};

/* clues_text.c gathers this evidence from the bytes outside packets. */
struct text_clues {
    /*
     * These count all bytes heard, and those of them that count towards JUNK.
     */
    size_t unframed, junk;
    /* These count the bytes of each parity, ignoring NULs. */
    size_t even_bytes, odd_bytes;
    /* This many bytes had bit 7 set. */
    size_t high_bytes;
    /* This many bytes would be text if bit 7 were cleared. */
    size_t seven_bit_text;
    /* This many bytes were a C, NAK or XOFF with bit 7 set. */
    size_t high_bit_signals;
    uint8_t first_heard;
    /* The most recent byte was heard at this time. */
    micros heard_at;
    /* Of the texts that the step watches for, this one matched last. */
    struct text matched;
    enum refusal refusal;
    /* This many prompts were followed by a pause, and then by another byte. */
    unsigned prompts;
    /* The last byte heard looks like a prompt, but is not counted yet. */
    bool prompt_pending;
    /* These record OFFERS_ZMODEM's header, MORE_WANTED and COMMAND_IGNORED. */
    bool zmodem, more_wanted, command_ignored;

    /*
     * The next fields follow our own prompts, to detect an echo. Any single
     * byte that we send outside a packet counts as a prompt.
     */

    /* We sent this prompt last; the value becomes 0 when its echo arrives. */
    uint8_t sent_prompt;
    micros sent_prompt_at;
    unsigned prompts_sent, echoes, instant_echoes;

    /* The remaining fields keep their values from one step to the next. */
    bool heard_earlier, telnet_options;
    /*
     * `echo_awaited` is set until the echo of the typed text arrives, and
     * `start_lost` is set if that echo lacks its beginning.
     */
    bool echo_awaited, start_lost;
    /* The text was typed while a receiver was already prompting. */
    bool typed_at_receiver;
};

/* This structure summarizes the damaged copies received of one block. */
struct copies {
    unsigned count;
    /*
     * These count the copies that were short, were valid with the checksum,
     * looked 7-bit, were valid without telnet's additions, were valid without
     * added CRs, and lacked a block number that equals XON or XOFF.
     */
    unsigned shorts, checksum, seven_bit, telnet, newline, flow_number;
    /* All the copies have had the same fingerprint. */
    bool identical;
    /* Inserting one XON or XOFF makes the last short copy valid. */
    bool flow_proved;
    /* Some copy contained an XON or XOFF, so those bytes do get through. */
    bool flow_bytes;
    /* The last short copy lacked this many bytes. */
    size_t missing;
    /* The fingerprint is a CRC of the last copy, without its end. */
    uint16_t fingerprint;
};

/* clues_packets.c gathers this evidence from the packets. */
struct packet_clues {
    /* This many data blocks, subpackets or pieces of text have moved. */
    uint64_t passed;
    /* The step had made this many retries when data last moved. */
    uint64_t retries_passed;
    /* The first packet sent was of this kind; NULL if none has been sent. */
    const char *first_sent;
    /* These are the evidence for NO_PACKET and OWN_HEADER. */
    bool any_received, own_kind_received;
    /* A retransmission of the block that is still unaccepted was withheld. */
    bool resend_withheld;
    /* An EOT has been heard since the last good block. */
    bool eot_heard;
    struct copies copies;

    /* The remaining fields describe the XMODEM or YMODEM block sent last. */
    size_t size_sent;
    bool is_header;
    /*
     * These flags say which special bytes the block contains, meaning bytes
     * that some paths do not carry unchanged.
     */
    unsigned special_bytes;
    /* The same flags are combined here for all the blocks accepted so far. */
    unsigned special_bytes_passed;
};

struct clues {
    const struct facts *facts;
    struct text_clues text;
    struct packet_clues packets;
};

/* Clears the evidence that concerns only the previous step. */
void clues_begin_step(struct clues *clues);
/* Gathers evidence from an event. Call facts_note() first. */
void clues_note(struct clues *clues, const struct event *event);
/*
 * Sets found[clue] for each clue that holds. The array must have CLUE_COUNT
 * entries, all false at first. Pass RESULT_OK for a step that is still running.
 */
void clues_find(const struct clues *clues, enum result result, bool *found);

/* clues.c calls these functions in clues_text.c and clues_packets.c. */
void clues_text_begin_step(struct text_clues *text);
void clues_text_note(struct clues *clues, const struct event *event);
void clues_text_find(const struct clues *clues, bool *found);
void clues_packets_note(struct clues *clues, const struct event *event);
void clues_packets_find(const struct clues *clues, enum result result,
                        bool *found);

#endif
