/*
 * Advice says what was seen, calls a guess a guess, and names the option that
 * would help. To add some, add a row, and if need be a finding.
 */
#include "report/cause/advice.h"

#include "report/cause/findings.h"

#define ANY RESULT_OK

enum {
    FINDINGS_MAX = 4
};

struct cause {
    enum result result;
    enum finding findings[FINDINGS_MAX]; /* all must hold */
    const char *advice;
    const char *lrzsz_advice; /* under those names, or NULL for the same */
};

static const char own_terminal[] =
    "no LINE was named, so this terminal was the line";
static const char own_terminal_lrzsz[] =
    "this terminal was the line; start the transfer in your terminal program, "
    "or redirect both streams to the port";
static const char own_bytes[] = "our own bytes come back, as from an echo or a "
                                "loopback plug; on two-wire RS-485 use --echo";
static const char own_bytes_lrzsz[] =
    "our own bytes come back, as from an echo or a loopback plug";
static const char telnet_alters[] =
    "the telnet server may alter binary data, as QEMU's and esp-link's do; try "
    "a raw port, with tcp:";
static const char use_telnet[] =
    "this looks like a telnet port, which alters 0xff and CR; use a raw port, "
    "or telnet:HOST:PORT";
static const char use_raw_port[] =
    "this looks like a telnet port, which alters 0xff and CR; use a raw port";
static const char slow_down[] =
    "blocks keep arriving short, as in an overrun; slow the sender down, or "
    "turn on hardware flow control";
static const char check_there[] =
    "check on the other side that the file is whole";

/* The first row that fits is given. */
static const struct cause causes[] = {
    {ANY,
     {START_LOST, SCRIPTED},
     "the device missed the start of what was typed, so it was not at its "
     "prompt; expect the prompt first",
     NULL},
    {ANY,
     {START_LOST},
     "the device missed the start of the command, so it was not at its prompt; "
     "'xmodem run' can wait for that, see xmodem(5)",
     NULL},
    {RESULT_NO_PEER,
     {ON_KEYBOARD, NO_DATA_YET},
     own_terminal,
     own_terminal_lrzsz},
    {RESULT_CANCELLED,
     {ON_KEYBOARD, NO_DATA_YET},
     own_terminal,
     own_terminal_lrzsz},
    {RESULT_ECHO, {NOTHING}, own_bytes, own_bytes_lrzsz},
    {ANY, {BLOCK_ECHOED}, own_bytes, own_bytes_lrzsz},

    /* The device has answered. */
    {ANY,
     {NO_RZ},
     "the device has no rz; at a shell, use the script shell-copy that "
     "xmodem(5) describes; for a bootloader, use -y and -c",
     "the device has no rz"},
    {ANY,
     {NO_COMMAND},
     "the device does not know the command that was typed",
     NULL},
    {ANY,
     {KERMIT},
     "U-Boot's loadb wants Kermit; leave it with ^C, and use loady with -y",
     "U-Boot's loadb wants Kermit; leave it with ^C, and use loady"},
    {ANY,
     {ONE_FILE},
     "U-Boot's loady takes only one file; send each with a loady of its own",
     NULL},

    /* Another protocol. */
    {ANY,
     {OFFERS_ZMODEM, NOT_ZMODEM, SENDING},
     "the other side speaks ZMODEM; use -z",
     "the other side speaks ZMODEM; use sz"},
    {ANY,
     {OFFERS_ZMODEM, NOT_ZMODEM},
     "the other side speaks ZMODEM; use receive -z, with no FILE",
     "the other side speaks ZMODEM; use rz"},
    {ANY, {NEGOTIATES, ON_TELNET}, telnet_alters, NULL},
    {ANY, {NEGOTIATES}, use_telnet, use_raw_port},
    {RESULT_PEER_WANTS_BATCH, {NOTHING}, "add -y", "use sb, or add --ymodem"},
    {RESULT_PEER_SENDS_BATCH,
     {NOTHING},
     "use receive -y, with no FILE",
     "use rb, with no FILE"},
    {RESULT_PEER_SENDS_ONE_FILE,
     {NOTHING},
     "use receive FILE, without -y",
     "use rx FILE"},
    {RESULT_CANCELLED,
     {IN_ZMODEM, RECEIVING, NO_PACKET},
     "the sender may speak only XMODEM or YMODEM; if so, leave out -z",
     "the sender may speak only XMODEM or YMODEM; if so, use rx or rb"},

    /* The other side never started. */
    {RESULT_SAME_ROLE,
     {SENDING},
     "our own request came back, so either the line echoes or both ends are "
     "sending",
     NULL},
    {RESULT_SAME_ROLE,
     {NOTHING},
     "our own request came back, so either the line echoes or both ends are "
     "receiving",
     NULL},
    {RESULT_NO_PEER,
     {IN_ZMODEM, RECEIVING, NO_TEXT},
     "nothing at all arrived; check that the other side was started, and leave "
     "out -z if it speaks XMODEM or YMODEM",
     "nothing at all arrived; check that the other side was started"},
    {ANY,
     {UNSTARTED, PARITY},
     "what arrived reads as text with 7 bits and parity; set the device to "
     "8N1, as parity cannot be set here",
     NULL},
    {ANY,
     {UNSTARTED, JUNK, HAS_PORT},
     "only junk arrived, so the baud rate is probably wrong; set the device's "
     "rate with -b",
     "only junk arrived, so the baud rate is probably wrong; set the device's "
     "rate with stty"},
    {ANY,
     {UNSTARTED, JUNK},
     "only junk arrived, so the baud rate is probably wrong; set it where the "
     "serial port is",
     NULL},
    {RESULT_NO_PEER,
     {SILENCE, SENDING, NOT_ZMODEM},
     "nothing at all arrived; check the cable, and that the other side was "
     "started; if it prompts only once, that may have been missed: try "
     "--no-prompt",
     "nothing at all arrived; check the cable, and that the other side was "
     "started"},
    {RESULT_TEXT_MISSING,
     {SILENCE, TYPED_NOTHING},
     "nothing at all arrived; check the cable; a device that is idle at its "
     "prompt needs a type '' first",
     NULL},
    {ANY,
     {UNSTARTED, SILENCE, HAS_CABLE},
     "nothing at all arrived; check the cable, and that the other side was "
     "started",
     NULL},
    {ANY,
     {UNSTARTED, SILENCE},
     "nothing at all arrived; check that the other side was started, and is "
     "connected",
     NULL},
    {RESULT_NO_PEER,
     {IN_ZMODEM, SENDING, PROMPTS},
     "the other side asks for XMODEM or YMODEM; leave out -z, or use -y",
     NULL},
    {RESULT_NO_PEER,
     {RECEIVING, ECHOED_WITH_TEXT},
     "no sender seems to be running there: what we send is echoed, as by a "
     "shell; start the sender first, or with -c",
     "no sender seems to be running there: what we send is echoed, as by a "
     "shell; start the sender first"},
    {RESULT_NO_PEER,
     {RECEIVING, ECHOED_ONCE},
     "no sender seems to be running there: a prompt like ours came back, so "
     "either it echoes or both ends are receiving",
     NULL},
    {RESULT_NO_PEER,
     {RECEIVING, PROMPTS_ECHOED},
     "no sender seems to be running there: only our own prompts come back; if "
     "that is the line's doing, as on two-wire RS-485, use --echo",
     "no sender seems to be running there: only our own prompts come back"},
    {RESULT_NO_PEER,
     {RECEIVING, PROMPTS_OFTEN},
     "the other side is prompting too, so probably both ends are receiving, "
     "and one must send",
     NULL},
    {RESULT_NO_PEER,
     {RECEIVING, PROMPTS},
     "one prompt like ours came back, perhaps as a console's echo; start the "
     "sender first, or with -c",
     "one prompt like ours came back, perhaps as a console's echo; start the "
     "sender first"},
    {RESULT_NO_PEER,
     {SENDING, PROMPTS_G},
     "the receiver asks for YMODEM-g; add -y",
     "the receiver asks for YMODEM-g; add --ymodem"},

    /* The path damages data. */
    {ANY,
     {SEVEN_BITS},
     "bit 7 is never set: this is a 7-bit line, and the protocol needs 8N1 all "
     "the way",
     NULL},
    {ANY,
     {ONLY_CHECKSUM},
     "the sender knows only the checksum; try --checksum",
     "the sender knows only the checksum"},
    {ANY, {TELNET_DAMAGE, ON_TELNET}, telnet_alters, NULL},
    {ANY, {TELNET_DAMAGE}, use_telnet, use_raw_port},
    {ANY,
     {NEWLINE_DAMAGE},
     "something on the path translates newlines, adding CR before LF; make it "
     "raw (stty -opost)",
     NULL},
    {ANY,
     {FLOW_DAMAGE},
     "bytes 0x11 and 0x13 do not get through: XON/XOFF flow control is on "
     "somewhere along the path; turn it off",
     NULL},
    {ANY,
     {ONE_SHORT},
     "every copy was the same, and one byte short; the sender may use the "
     "checksum, and get it wrong: try --checksum",
     "every copy was the same, and one byte short; the sender may use the "
     "checksum, and get it wrong"},
    {ANY,
     {MARKED_LARGE},
     "every copy had 128 bytes, but was marked as 1K with STX; the sender "
     "seems to be at fault, so try its other block size",
     NULL},
    {ANY,
     {OVERRUN, HAS_PORT},
     "blocks keep arriving short, as in an overrun; try --byte-delay at the "
     "sender, --rtscts, or a lower rate",
     slow_down},
    {ANY, {OVERRUN}, slow_down, NULL},
    {ANY,
     {FIRST_WITH_FLOW},
     "this is the first block to hold 0x11 or 0x13: XON/XOFF flow control may "
     "be on somewhere along the path",
     NULL},
    {ANY,
     {FIRST_WITH_IAC, NOT_TELNET},
     "this is the first block to hold 0xff, which a telnet port alters; use a "
     "raw port, or telnet:HOST:PORT",
     "this is the first block to hold 0xff, which a telnet port alters; use a "
     "raw port"},
    {ANY,
     {FIRST_WITH_NEWLINE},
     "this is the first block to hold an LF: something on the path may "
     "translate newlines",
     NULL},
    {RESULT_RETRIES, {ON_TELNET}, telnet_alters, NULL},
    {ANY, {FIRST_WITH_IAC}, telnet_alters, NULL},
    {RESULT_RETRIES,
     {NOT_ESCAPED},
     "if something on the path acts on control bytes, try --escape",
     "if something on the path acts on control bytes, try -e"},

    /* The receiver turns blocks down. Forgetting YMODEM is the commonest cause.
     */
    {RESULT_SILENCE,
     {NEXT_HEADER},
     "some receivers, such as U-Boot, take only one file",
     NULL},
    {ANY,
     {NONE_ACCEPTED, TYPED_ONE_KEY},
     "no block was accepted; a menu that takes one key may have read the CR "
     "after it as data: end the text with \\c",
     NULL},
    {ANY,
     {NONE_ACCEPTED, UNPROMPTED_CRC},
     "no block was accepted; --no-prompt uses the CRC, so try --checksum too",
     NULL},
    {ANY,
     {NONE_ACCEPTED, ON_TELNET},
     "no block was accepted; the receiver may expect another protocol, or the "
     "telnet server may alter data: try a raw port, with tcp:",
     NULL},
    {ANY,
     {NONE_ACCEPTED, IS_HEADER},
     "the receiver may have the file already, or no room for it; if it expects "
     "XMODEM, leave out -y",
     "the receiver may have the file already, or no room for it; if it expects "
     "XMODEM, use sx"},
    {ANY,
     {NONE_ACCEPTED, IN_BATCH, IS_LARGE},
     "no block was accepted; some devices take only --block 128, or need "
     "--byte-delay",
     "no block was accepted; some devices cannot take -k"},
    {ANY,
     {NONE_ACCEPTED, IN_BATCH},
     "no block was accepted; some devices need --byte-delay",
     "no block was accepted"},
    {ANY,
     {NONE_ACCEPTED, IS_LARGE},
     "no block was accepted; the receiver may expect YMODEM (-y), take only "
     "--block 128, or need --byte-delay",
     "no block was accepted; the receiver may expect YMODEM (sb), or not take "
     "-k"},
    {ANY,
     {NONE_ACCEPTED},
     "no block was accepted; the receiver may expect YMODEM (-y), or need "
     "--byte-delay",
     "no block was accepted; the receiver may expect YMODEM (sb)"},
    {RESULT_ACK_AFTER_NAKS, {NOTHING}, "try --block 128", "leave out -k"},

    /* The end. */
    {ANY,
     {LEFT_AT_EOT},
     "the data came, but the sender may not survive our NAK of its first EOT; "
     "with --size, that EOT gets ACK",
     "the data came, but the sender may not survive our NAK of its first EOT"},
    {RESULT_SKIPPED_THERE,
     {NOTHING},
     "if the receiver is rz, -c 'rz -y' lets it replace a file, and -c 'rz -r' "
     "resume one",
     "if the receiver is rz, its -y replaces a file, and its -r resumes one"},
    {RESULT_UNCONFIRMED, {NOTHING}, "--lenient-end accepts that", check_there},
    {RESULT_BATCH_UNCLOSED,
     {NOTHING},
     "--lenient-end accepts that",
     check_there},
};

/* The wait goes on after each of these, as the transfer may yet work. */
static const struct cause news[] = {
    {ANY,
     {OFFERS_ZMODEM, NOT_ZMODEM},
     "the other side offers ZMODEM, which -z would use; waiting for it to fall "
     "back",
     "the other side offers ZMODEM; waiting for it to fall back"},
    {ANY,
     {NEGOTIATES, ON_TCP},
     "this is a telnet port, which alters data; use telnet: in place of tcp:",
     "this is a telnet port, which alters data; use a raw port"},
};

static bool fits(const struct cause *cause, const struct findings *findings,
                 enum result result)
{
    for (size_t i = 0; i < FINDINGS_MAX; i++)
        if (!findings->holds[cause->findings[i]])
            return false;
    return cause->result == ANY || cause->result == result;
}

static const char *text_for(const struct cause *cause,
                            const struct report_options *options)
{
    return options->lrzsz && cause->lrzsz_advice != NULL ? cause->lrzsz_advice
                                                         : cause->advice;
}

const char *advice_give(const struct clues *clues, enum result result,
                        const struct report_options *options)
{
    const struct findings findings = findings_of(clues, result, options);

    for (size_t i = 0; i < sizeof causes / sizeof *causes; i++)
        if (fits(&causes[i], &findings, result))
            return text_for(&causes[i], options);
    return NULL;
}

const char *advice_news(const struct clues *clues,
                        const struct report_options *options, unsigned *told)
{
    const struct findings findings = findings_of(clues, RESULT_OK, options);
    const unsigned start_lost = 1U << sizeof news / sizeof *news;

    for (size_t i = 0; i < sizeof news / sizeof *news; i++) {
        if ((*told >> i & 1) == 0 && fits(&news[i], &findings, RESULT_OK)) {
            *told |= 1U << i;
            return text_for(&news[i], options);
        }
    }
    if (!findings.holds[START_LOST] || (*told & start_lost) != 0)
        return NULL;
    *told |= start_lost;
    return advice_give(clues, RESULT_OK, options);
}
