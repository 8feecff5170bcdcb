#include "report/advice.h"

#include "core/ascii.h"
#include "line/options.h"

enum {
    JUNK_MIN = 4,
    SHORTS_MIN = 3,
    /* Noise shortens one damaged block in three, by a byte or so. */
    SHORTS_BEYOND_CHANCE = 7,
    SMALL_PACKET = 128,
    ECHOES_FOR_PROOF = 4
};

/* The same cause, and then the remedy under our own name, or under lrzsz's. */
#define BY_NAME(cause, ours, theirs)                                           \
    (options->lrzsz ? cause theirs : cause ours)

static const char *advise_telnet(const struct report_options *options)
{
    if (line_is_telnet(options->line))
        return "the telnet server alters 0xff or CR even so; set it to binary "
               "mode, or use a raw port";
    return BY_NAME("this looks like a telnet port, which alters 0xff and CR; "
                   "use a raw port",
                   ", or telnet:HOST:PORT", "");
}

static const char *advise_rate(const struct report_options *options)
{
    if (!options->has_port)
        return "only junk arrived, so the baud rate is probably wrong; set it "
               "where the serial port is";
    return BY_NAME("only junk arrived, so the baud rate is probably wrong; set "
                   "the device's rate with ",
                   "-b", "stty");
}

static const char *advise_overrun(const struct report_options *options)
{
    if (options->has_port && !options->lrzsz)
        return "blocks keep arriving short, as in an overrun; try --byte-delay "
               "at the sender, --rtscts, or a lower rate";
    return "blocks keep arriving short, as in an overrun; slow the sender "
           "down, or turn on hardware flow control";
}

static const char *explain_unreadable(const struct evidence *evidence,
                                      const struct report_options *options)
{
    if (evidence->junk >= JUNK_MIN && evidence->junk * 3 > evidence->loose)
        return advise_rate(options);
    if (evidence->loose > 0 || evidence->heard_earlier)
        return NULL;
    if (options->has_port && !line_is_network(options->line))
        return "nothing at all arrived; check the cable, and that the other "
               "side was started";
    return "nothing at all arrived; check that the other side was started, and "
           "is connected";
}

static const char *explain_no_sender(const struct evidence *evidence,
                                     const struct report_options *options)
{
    /* A shell echoes each C, but takes NAK as ^U. */
    const bool echoed =
        evidence->echoes > 0 && (evidence->echoes >= evidence->asks ||
                                 evidence->echoes >= ECHOES_FOR_PROOF);

    if (echoed && evidence->loose > evidence->asks)
        return BY_NAME("no sender seems to be running there: what we send is "
                       "echoed, as by a shell; start the sender first",
                       ", or with -c", "");
    if (echoed && evidence->echoes > 1)
        return BY_NAME(
            "no sender seems to be running there: only our own prompts come "
            "back",
            "; if that is the line's doing, as on two-wire RS-485, use --echo",
            "");
    if (echoed)
        return "no sender seems to be running there: a prompt like ours came "
               "back, so either it echoes or both ends are receiving";
    if (evidence->prompts > 0 || evidence->prompt_pending)
        return "the other side is prompting too: both ends are receiving, and "
               "one must send";
    return NULL;
}

static const char *explain_no_start(const struct evidence *evidence,
                                    const struct report_options *options)
{
    const char *unreadable = explain_unreadable(evidence, options);

    if (options->zmodem && options->activity == RECEIVING &&
        evidence->loose == 0)
        return BY_NAME(
            "nothing at all arrived; check that the other side was started",
            ", and leave out -z if it speaks XMODEM or YMODEM", "");
    if (unreadable != NULL)
        return unreadable;
    if (options->zmodem && options->activity == SENDING)
        return evidence->prompts > 0 || evidence->prompt_pending
                   ? "the other side asks for XMODEM or YMODEM; leave out -z, "
                     "or use -y"
                   : NULL;
    if (options->activity == RECEIVING)
        return explain_no_sender(evidence, options);
    if (evidence->prompt_pending && evidence->recent[RECENT - 1] == 'G')
        return BY_NAME("the receiver asks for YMODEM-g; add ", "-y",
                       "--ymodem");
    return NULL;
}

/* Noise never does the same thing to every copy. */
static const char *explain_copies(const struct copies *copies,
                                  const struct report_options *options)
{
    const bool all_short = copies->shorts == copies->count;

    if (copies->count == 0)
        return NULL;
    if (copies->seven_bit == copies->count)
        return "bit 7 is never set: this is a 7-bit line, and the protocol "
               "needs 8N1 all the way";
    if (copies->checksum == copies->count && copies->count >= 2)
        return BY_NAME("the sender knows only the checksum", "; try --checksum",
                       "");
    if (copies->telnet * 2 > copies->count)
        return advise_telnet(options);
    if (copies->newline * 2 > copies->count)
        return "something on the path translates newlines, adding CR before "
               "LF; make it raw (stty -opost)";
    if (all_short && !copies->flow_bytes && copies->identical &&
        copies->count >= 2 &&
        (copies->flow_number > 0 || copies->missing <= FLOW_BYTES_MAX))
        return "bytes 0x11 and 0x13 do not get through: XON/XOFF flow control "
               "is on somewhere along the path; turn it off";
    if (all_short && (copies->count >= SHORTS_BEYOND_CHANCE ||
                      (copies->count >= SHORTS_MIN && copies->missing > 2)))
        return advise_overrun(options);
    return NULL;
}

static const char *explain_awkward(unsigned novel,
                                   const struct report_options *options)
{
    if ((novel & HOLDS_FLOW) != 0)
        return "this is the first block to hold 0x11 or 0x13: XON/XOFF flow "
               "control may be on somewhere along the path";
    if ((novel & HOLDS_IAC) != 0 && !line_is_telnet(options->line))
        return BY_NAME("this is the first block to hold 0xff, which a telnet "
                       "port alters; use a raw port",
                       ", or telnet:HOST:PORT", "");
    if ((novel & HOLDS_NEWLINE) != 0)
        return "this is the first block to hold an LF: something on the path "
               "may translate newlines";
    return NULL;
}

/* Forgetting YMODEM is the commonest mistake, so it comes first. */
static const char *explain_none_accepted(const struct evidence *evidence,
                                         const struct report_options *options)
{
    const bool large = evidence->size_sent > SMALL_PACKET;

    if (evidence->header_in_hand)
        return BY_NAME("the receiver may have the file already, or no room for "
                       "it; if it expects XMODEM, ",
                       "leave out -y", "use sx");
    if (options->settings->batch && large)
        return BY_NAME("no block was accepted; some devices ",
                       "take only --block 128, or need --byte-delay",
                       "cannot take -k");
    if (options->settings->batch)
        return options->lrzsz
                   ? NULL
                   : "no block was accepted; some devices need --byte-delay";
    if (large)
        return BY_NAME("no block was accepted; the receiver may expect YMODEM ",
                       "(-y), take only --block 128, or need --byte-delay",
                       "(sb), or not take -k");
    return BY_NAME("no block was accepted; the receiver may expect YMODEM ",
                   "(-y), or need --byte-delay", "(sb)");
}

/* A sender sees no damage, only which block was the first not to pass. */
static const char *explain_refusal(const struct evidence *evidence,
                                   enum result result,
                                   const struct report_options *options)
{
    const bool stuck = evidence->retries > evidence->retries_passed + 1 ||
                       result == RESULT_SILENCE || result == RESULT_LINE_STUCK;

    if (evidence->blocks_passed >= 2 && !evidence->header_in_hand &&
        evidence->retries_passed == 0 && stuck)
        return explain_awkward(evidence->holds & ~evidence->passed, options);
    if (evidence->header_in_hand && evidence->blocks_passed > 0 &&
        result == RESULT_SILENCE)
        return "some receivers, such as U-Boot, take only one file";
    if (evidence->blocks_passed > 0 || evidence->size_sent == 0 ||
        result == RESULT_LINE_CLOSED)
        return NULL;
    return explain_none_accepted(evidence, options);
}

static const char *explain_zmodem(const struct evidence *evidence,
                                  enum result result,
                                  const struct report_options *options)
{
    /* sx takes the CAN in a ZRINIT for a cancel. */
    if (result == RESULT_CANCELLED && options->activity == RECEIVING &&
        !evidence->packet_heard)
        return BY_NAME("the sender may speak only XMODEM or YMODEM; if so, ",
                       "leave out -z", "use rx or rb");
    if (result == RESULT_RETRIES && !options->settings->zmodem.escape)
        return BY_NAME("if something on the path acts on control bytes, try ",
                       "--escape", "-e");
    return NULL;
}

static const char *explain_result(const struct evidence *evidence,
                                  enum result result,
                                  const struct report_options *options)
{
    switch (result) {
    case RESULT_UNCONFIRMED:
    case RESULT_BATCH_UNCLOSED:
        return options->lrzsz ? "check on the other side that the file is whole"
                              : "--lenient-end accepts that";
    case RESULT_ACK_AFTER_NAKS:
        return options->lrzsz ? "leave out -k" : "try --block 128";
    case RESULT_PEER_WANTS_BATCH:
        return options->lrzsz ? "use sb, or add --ymodem" : "add -y";
    case RESULT_SAME_ROLE:
        return options->activity == SENDING
                   ? "our own request came back, so either the line echoes or "
                     "both ends are sending"
                   : "our own request came back, so either the line echoes or "
                     "both ends are receiving";
    case RESULT_TEXT_MISSING:
        return explain_unreadable(evidence, options);
    case RESULT_NO_PEER:
        return explain_no_start(evidence, options);
    case RESULT_RETRIES:
    case RESULT_SILENCE:
    case RESULT_CANCELLED:
    case RESULT_STREAM_DAMAGED:
    case RESULT_LINE_STUCK:
    case RESULT_LINE_CLOSED:
        if (options->zmodem)
            return explain_zmodem(evidence, result, options);
        return options->activity == SENDING
                   ? explain_refusal(evidence, result, options)
                   : explain_copies(&evidence->copies, options);
    default:
        return NULL;
    }
}

const char *advice_give(const struct evidence *evidence, enum result result,
                        const struct report_options *options)
{
    if (options->settings->keyboard && options->line == NULL &&
        evidence->size_sent == 0 && evidence->blocks_passed == 0 &&
        !evidence->zmodem &&
        (result == RESULT_NO_PEER || result == RESULT_CANCELLED))
        return options->lrzsz
                   ? "this terminal was the line; start the transfer in your "
                     "terminal program, or redirect both streams to the port"
                   : "no LINE was named, so this terminal was the line";
    if (result == RESULT_ECHO || evidence->caret_echo)
        return BY_NAME(
            "our own bytes come back, as from an echo or a loopback plug",
            "; on two-wire RS-485 use --echo", "");
    if (evidence->zmodem && evidence->blocks_passed == 0 && !options->zmodem)
        return options->activity == SENDING
                   ? BY_NAME("the other side speaks ZMODEM; ", "use -z",
                             "use sz")
                   : BY_NAME("the other side speaks ZMODEM; ",
                             "use receive -z, with no FILE", "use rz");
    if (evidence->telnet_options)
        return advise_telnet(options);
    return explain_result(evidence, result, options);
}
