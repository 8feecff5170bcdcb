/*
 * Holds the advice for failures, for steps that are still waiting, and for
 * steps that have succeeded.
 *
 * Good advice says what was seen, makes clear when it is guessing, and names
 * the option that would help. To add advice, add a row. If neither a clue in
 * clues.h nor the device's own text identifies the case, add a clue as well.
 */
#include "report/cause/advice_table.h"

/* Several rows share these strings. */
static const char start_lost[] = "the device missed the start of what was "
                                 "typed, so it was not at its prompt";
static const char wait_for_prompt[] =
    "in 'xmodem run', expect can wait for that; see xmodem(5)";
static const char own_terminal[] = "this terminal was the line";
static const char name_line[] =
    "no LINE was named, so name a port if you meant one";
static const char use_terminal[] =
    "start the transfer in your terminal program, or redirect both streams to "
    "the port";
static const char own_bytes[] =
    "our own bytes come back, as from an echo or a loopback plug";
static const char use_echo[] = "on two-wire RS-485 use --echo";
static const char telnet_alters[] =
    "the telnet server may alter binary data, as QEMU's and esp-link's do";
static const char use_tcp[] = "try a raw port, with tcp:";
static const char telnet_port[] =
    "this looks like a telnet port, which alters 0xff and CR";
static const char use_telnet[] = "use a raw port, or telnet:HOST:PORT";
static const char use_raw[] = "use a raw port";
static const char nothing_came[] = "nothing at all arrived";
static const char check_cable[] =
    "check the cable, and that the other side was started";
static const char only_junk[] =
    "only junk arrived, so the baud rate is probably wrong";
static const char arriving_short[] =
    "blocks keep arriving short, as in an overrun";
static const char slow_down[] =
    "slow the sender down, or turn on hardware flow control";
static const char even_parity[] = "what arrived has 7 bits and even parity";
static const char odd_parity[] = "what arrived has 7 bits and odd parity";
static const char use_even[] = "add --parity even";
static const char use_odd[] = "add --parity odd";
static const char use_8n1[] =
    "set the device to 8N1, as the protocols need all eight bits";
static const char at_pager[] =
    "the output stopped at a pager, so it is not complete";
static const char stop_paging[] = "turn paging off first, as with 'terminal "
                                  "length 0' on a Cisco, or '| cat' in a shell";
static const char left_at_1k[] =
    "the loader seems to have dropped to its console at the first 1K block";
static const char use_small_blocks[] = "try --block 128";
static const char leave_out_k[] = "leave out -k";
static const char shell_echoes[] = "no sender seems to be running there: what "
                                   "we send is echoed, as by a shell";
static const char start_sender[] = "start the sender first, or with -c";
static const char start_sender_first[] = "start the sender first";
static const char none_accepted[] = "no block was accepted";
static const char check_there[] =
    "check on the other side that the file is whole";

/* The order matters, because only the first row that fits is printed. */
static const struct advice failures[] = {
    {.clues = {START_LOST}, .cause = start_lost, .cure = wait_for_prompt},
    {.result = RESULT_NO_PEER,
     .clues = {ON_KEYBOARD, NO_DATA_YET},
     .cause = own_terminal,
     .cure = name_line,
     .lrzsz = use_terminal},
    {.result = RESULT_CANCELLED,
     .clues = {ON_KEYBOARD, NO_DATA_YET},
     .cause = own_terminal,
     .cure = name_line,
     .lrzsz = use_terminal},
    {.result = RESULT_ECHO, .cause = own_bytes, .cure = use_echo, .lrzsz = ""},
    {.result = RESULT_RECEIVER_GONE,
     .clues = {NEVER_ACKNOWLEDGED, IS_LARGE, START_NOT_ECHOED},
     .cause = left_at_1k,
     .cure = use_small_blocks,
     .lrzsz = leave_out_k},
    {.clues = {NEVER_ACKNOWLEDGED, IS_LARGE, START_NOT_ECHOED},
     .said = "^A\376",
     .cause = left_at_1k,
     .cure = use_small_blocks,
     .lrzsz = leave_out_k},
    /*
     * A tty in cooked mode echoes the number of block 1 and its complement as
     * "^A" and 0xfe.
     */
    {.clues = {NEVER_ACKNOWLEDGED},
     .said = "^A\376",
     .cause = own_bytes,
     .cure = use_echo,
     .lrzsz = ""},
    {.result = RESULT_RECEIVER_GONE,
     .clues = {NEVER_ACKNOWLEDGED},
     .cause = own_bytes,
     .cure = use_echo,
     .lrzsz = ""},
    {.result = RESULT_SILENCE,
     .clues = {RESEND_WITHHELD, NONE_ACCEPTED, IS_LARGE},
     .cause = left_at_1k,
     .cure = use_small_blocks,
     .lrzsz = leave_out_k},
    {.result = RESULT_SILENCE,
     .clues = {RESEND_WITHHELD},
     .cause = "if the board has restarted, its console may have read a block",
     .cure = "press Ctrl-C there before typing anything else"},

    /* These rows are for a step that uses no protocol. */
    {.clues = {IN_DIALOG, EVEN_PARITY}, .cause = even_parity, .cure = use_even},
    {.clues = {IN_DIALOG, ODD_PARITY}, .cause = odd_parity, .cure = use_odd},
    {.result = RESULT_BAD_PARITY,
     .cure = "check that --parity and the rate are those of the device"},
    {.result = RESULT_TEXT_MISSING,
     .clues = {AT_PAGER},
     .cause = at_pager,
     .quotes_last_line = true,
     .cure = stop_paging},
    {.result = RESULT_SHORT,
     .clues = {AT_PAGER},
     .cause = at_pager,
     .quotes_last_line = true,
     .cure = stop_paging},

    /* The device has printed a refusal. */
    {.refusal = REFUSAL_NO_RZ,
     .cause = "the device has no rz",
     .cure =
         "at a shell, use xmodem-shell-copy; for a bootloader, use -y and -c",
     .lrzsz = ""},
    {.refusal = REFUSAL_NO_COMMAND,
     .cause = "the device does not know the command that was typed"},
    {.refusal = REFUSAL_KERMIT,
     .cause = "U-Boot's loadb wants Kermit",
     .cure = "leave it with ^C, and use loady with -y",
     .lrzsz = "leave it with ^C, and use loady"},
    {.refusal = REFUSAL_ONE_FILE,
     .cause = "U-Boot's loady takes only one file",
     .cure = "send each with a loady of its own"},

    /* The other side speaks another protocol. */
    {.clues = {OFFERS_ZMODEM, IN_XMODEM, SENDING},
     .cause = "the other side speaks ZMODEM",
     .cure = "use -z",
     .lrzsz = "use sz"},
    {.clues = {OFFERS_ZMODEM, IN_XMODEM},
     .cause = "the other side speaks ZMODEM",
     .cure = "use receive -z, with no FILE",
     .lrzsz = "use rz"},
    {.clues = {TELNET_NEGOTIATION, ON_TELNET},
     .cause = telnet_alters,
     .cure = use_tcp},
    {.clues = {TELNET_NEGOTIATION},
     .cause = telnet_port,
     .cure = use_telnet,
     .lrzsz = use_raw},
    {.result = RESULT_PEER_WANTS_BATCH,
     .cure = "add -y",
     .lrzsz = "use sb, or add --ymodem"},
    {.result = RESULT_OTHER_PROTOCOL,
     .clues = {IN_BATCH},
     .cure = "use receive FILE, without -y",
     .lrzsz = "use rx FILE"},
    {.result = RESULT_OTHER_PROTOCOL,
     .cure = "use receive -y, with no FILE",
     .lrzsz = "use rb, with no FILE"},
    {.result = RESULT_CANCELLED,
     .clues = {IN_ZMODEM, RECEIVING, NO_PACKET},
     .cause = "the sender may speak only XMODEM or YMODEM",
     .cure = "if so, leave out -z",
     .lrzsz = "if so, use rx or rb"},

    /* The other side never started. */
    {.result = RESULT_NO_PEER,
     .clues = {OWN_HEADER, SENDING},
     .cause = "our own request came back, so either the line echoes or both "
              "ends are sending"},
    {.result = RESULT_NO_PEER,
     .clues = {OWN_HEADER},
     .cause = "our own request came back, so either the line echoes or both "
              "ends are receiving"},
    {.result = RESULT_NO_PEER,
     .clues = {IN_ZMODEM, RECEIVING, NO_TEXT},
     .cause = nothing_came,
     .cure = "check that the other side was started, and leave out -z if it "
             "speaks XMODEM or YMODEM",
     .lrzsz = "check that the other side was started"},
    {.clues = {NEVER_STARTED, EVEN_PARITY},
     .cause = even_parity,
     .cure = use_8n1},
    {.clues = {NEVER_STARTED, ODD_PARITY},
     .cause = odd_parity,
     .cure = use_8n1},
    {.clues = {NEVER_STARTED, JUNK, HAS_PORT},
     .cause = only_junk,
     .cure = "set the device's rate with -b",
     .lrzsz = "set the device's rate with stty"},
    {.clues = {NEVER_STARTED, JUNK},
     .cause = only_junk,
     .cure = "set it where the serial port is"},
    {.result = RESULT_NO_PEER,
     .clues = {ONLY_SILENCE, AWAITS_PROMPT},
     .cause = nothing_came,
     .cure = "check the cable, and that the other side was started; if it "
             "prompts only once, that may have been missed: try --no-prompt",
     .lrzsz = check_cable},
    {.result = RESULT_TEXT_MISSING,
     .clues = {ONLY_SILENCE, TYPED_NOTHING},
     .cause = nothing_came,
     .cure = "check the cable; a device that is idle at its prompt needs a "
             "type '' first"},
    {.clues = {NEVER_STARTED, ONLY_SILENCE, HAS_CABLE},
     .cause = nothing_came,
     .cure = check_cable},
    {.clues = {NEVER_STARTED, ONLY_SILENCE},
     .cause = nothing_came,
     .cure = "check that the other side was started, and is connected"},
    {.result = RESULT_NO_PEER,
     .clues = {ASKS_FOR_LOGIN},
     .cause = "the board is waiting for a login",
     .cure = "log in first, by hand or in a script; see xmodem(5)",
     .lrzsz = "log in first"},
    {.result = RESULT_NO_PEER,
     .clues = {IN_ZMODEM, SENDING, PROMPTS},
     .cause = "the other side asks for XMODEM or YMODEM",
     .cure = "leave out -z, or use -y"},
    {.result = RESULT_NO_PEER,
     .clues = {SENDING, PROMPTS_G},
     .cause = "the receiver asks for YMODEM-g",
     .cure = "add -y",
     .lrzsz = "add --ymodem"},
    {.result = RESULT_NO_PEER,
     .clues = {COMMAND_LOST},
     .cause = "the device printed text but never echoed the command, so it may "
              "have restarted when the port was opened, and missed it",
     .cure = "use a script that begins with expect; see xmodem(5)"},
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, ECHOED_WITH_TEXT},
     .cause = shell_echoes,
     .cure = start_sender,
     .lrzsz = start_sender_first},
    /* These are the first digits of our ZRINIT. */
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, IN_ZMODEM},
     .said = "01000000",
     .cause = shell_echoes,
     .cure = start_sender,
     .lrzsz = start_sender_first},
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, NAKS_ECHOED_AT_ONCE},
     .cause =
         "no sender seems to be running there: only our own prompts come back",
     .cure = "if that is the line's doing, as on two-wire RS-485, use --echo",
     .lrzsz = ""},
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, ECHOED_AT_ONCE},
     .cause =
         "no sender seems to be running there: our prompts come straight back, "
         "as from a console's echo, or a second receiver in step with us",
     .cure = start_sender,
     .lrzsz = start_sender_first},
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, PROMPTS_ECHOED},
     .cause =
         "no sender seems to be running there: prompts like ours come back, so "
         "either a console echoes them or both ends are receiving",
     .cure = start_sender,
     .lrzsz = start_sender_first},
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, PROMPTS_UNASKED},
     .cause = "the other side is prompting too, so probably both ends are "
              "receiving, and one must send"},
    {.result = RESULT_NO_PEER,
     .clues = {RECEIVING, PROMPTS},
     .cause = "one prompt like ours came back, perhaps as a console's echo",
     .cure = start_sender,
     .lrzsz = start_sender_first},

    /* The path damages data. */
    {.clues = {SEVEN_BITS},
     .cause = "bit 7 is never set: this is a 7-bit line, and the protocol "
              "needs 8N1 all the way"},
    {.clues = {ONLY_CHECKSUM},
     .cause = "the sender knows only the checksum",
     .cure = "try --checksum",
     .lrzsz = ""},
    {.clues = {TELNET_DAMAGE, ON_TELNET},
     .cause = telnet_alters,
     .cure = use_tcp},
    {.clues = {TELNET_DAMAGE},
     .cause = telnet_port,
     .cure = use_telnet,
     .lrzsz = use_raw},
    {.clues = {NEWLINE_DAMAGE},
     .cause = "something on the path translates newlines, adding CR before LF",
     .cure = "make it raw (stty -opost)"},
    {.clues = {FLOW_DAMAGE},
     .cause = "bytes 0x11 and 0x13 do not get through: XON/XOFF flow control "
              "is on somewhere along the path",
     .cure = "turn it off"},
    {.clues = {ONE_SHORT},
     .cause = "every copy was the same, and one byte short: the sender may use "
              "the checksum, and get it wrong",
     .cure = "try --checksum",
     .lrzsz = ""},
    {.clues = {MARKED_LARGE},
     .cause = "every copy had 128 bytes, but was marked as 1K with STX",
     .cure = "the sender seems to be at fault, so try its other block size"},
    {.clues = {OVERRUN, HAS_PORT},
     .cause = arriving_short,
     .cure = "try --byte-delay at the sender, --rtscts, or a lower rate",
     .lrzsz = slow_down},
    {.clues = {OVERRUN}, .cause = arriving_short, .cure = slow_down},
    {.clues = {FIRST_WITH_FLOW},
     .cause = "this is the first block to hold 0x11 or 0x13: XON/XOFF flow "
              "control may be on somewhere along the path"},
    {.clues = {FIRST_WITH_IAC, NOT_TELNET},
     .cause =
         "this is the first block to hold 0xff, which a telnet port alters",
     .cure = use_telnet,
     .lrzsz = use_raw},
    {.clues = {FIRST_WITH_NEWLINE},
     .cause = "this is the first block to hold an LF: something on the path "
              "may translate newlines"},
    {.result = RESULT_RETRIES,
     .clues = {ON_TELNET},
     .cause = telnet_alters,
     .cure = use_tcp},
    {.clues = {FIRST_WITH_IAC}, .cause = telnet_alters, .cure = use_tcp},
    {.result = RESULT_RETRIES,
     .clues = {NOT_ESCAPED},
     .cure = "if something on the path acts on control bytes, try --escape",
     .lrzsz = "if something on the path acts on control bytes, try -e"},

    /* The receiver rejects blocks, most often because it expects YMODEM. */
    {.result = RESULT_SILENCE,
     .clues = {NEXT_HEADER},
     .cause = "some receivers, such as U-Boot, take only one file"},
    {.clues = {NONE_ACCEPTED, TYPED_ONE_KEY},
     .cause = none_accepted,
     .cure = "a menu that takes one key may have read the CR after it as data: "
             "end the text with \\c"},
    {.clues = {NONE_ACCEPTED, UNPROMPTED_CRC},
     .cause = none_accepted,
     .cure = "--no-prompt uses the CRC, so try --checksum too"},
    {.clues = {NONE_ACCEPTED, ON_TELNET},
     .cause = none_accepted,
     .cure = "the receiver may expect another protocol, or the telnet server "
             "may alter data: try a raw port, with tcp:"},
    {.clues = {NONE_ACCEPTED, IS_HEADER},
     .cause = "the receiver may have the file already, or no room for it",
     .cure = "if it expects XMODEM, leave out -y",
     .lrzsz = "if it expects XMODEM, use sx"},
    {.clues = {NONE_ACCEPTED, IN_BATCH, IS_LARGE},
     .cause = none_accepted,
     .cure = "some devices take only --block 128, or need --byte-delay",
     .lrzsz = "some devices cannot take -k"},
    {.clues = {NONE_ACCEPTED, IN_BATCH},
     .cause = none_accepted,
     .cure = "some devices need --byte-delay",
     .lrzsz = ""},
    {.clues = {NONE_ACCEPTED, IS_LARGE},
     .cause = none_accepted,
     .cure = "the receiver may expect YMODEM (-y), take only --block 128, or "
             "need --byte-delay",
     .lrzsz = "the receiver may expect YMODEM (sb), or not take -k"},
    {.clues = {NONE_ACCEPTED},
     .cause = none_accepted,
     .cure = "the receiver may expect YMODEM (-y), or need --byte-delay",
     .lrzsz = "the receiver may expect YMODEM (sb)"},
    {.result = RESULT_ACK_AFTER_NAKS,
     .cure = use_small_blocks,
     .lrzsz = leave_out_k},

    /* The transfer went wrong at its end, or a file was skipped. */
    {.clues = {LEFT_AT_EOT},
     .cause = "the data came, but the sender may not survive our NAK of its "
              "first EOT",
     .cure = "with --size, that EOT gets ACK",
     .lrzsz = ""},
    {.result = RESULT_SKIPPED_THERE,
     .cure = "if the receiver is rz, -c 'rz -y' lets it replace a file, and -c "
             "'rz -r' resume one",
     .lrzsz = "if the receiver is rz, its -y replaces a file, and its -r "
              "resumes one"},
    {.result = RESULT_UNCONFIRMED,
     .cure = "--lenient-end accepts that",
     .lrzsz = check_there},
    {.result = RESULT_BATCH_UNCLOSED,
     .cure = "--lenient-end accepts that",
     .lrzsz = check_there},
};

static const struct advice early_advice[] = {
    {.clues = {OFFERS_ZMODEM, IN_XMODEM},
     .cause = "the other side offers ZMODEM, so we wait for it to fall back",
     .cure = "-z would use it",
     .lrzsz = ""},
    {.clues = {TELNET_NEGOTIATION, ON_TCP},
     .cause = "this is a telnet port, which alters data",
     .cure = "use telnet: in place of tcp:",
     .lrzsz = use_raw},
    {.clues = {START_LOST}, .cause = start_lost, .cure = wait_for_prompt},
};

static const struct advice warnings[] = {
    {.clues = {IN_DIALOG, EVEN_PARITY}, .cause = even_parity, .cure = use_even},
    {.clues = {IN_DIALOG, ODD_PARITY}, .cause = odd_parity, .cure = use_odd},
    {.clues = {AT_PAGER, CAPTURED_TO_SILENCE},
     .cause = at_pager,
     .quotes_last_line = true,
     .cure = stop_paging},
    {.clues = {COMMAND_IGNORED},
     .cause = "the receiver was prompting before the command was typed, and "
              "never echoed it, so an earlier command may have taken the file"},
    /*
     * No warning is given if another send follows, because a boot ROM's second
     * stage is right to prompt as soon as the first stage has been loaded.
     */
    {.clues = {MORE_WANTED, NO_SEND_FOLLOWS},
     .cause = "the device asked for more, as a YMODEM receiver does, and may "
              "discard a file sent without -y"},
};

const struct advice_table advice_for_failures = {
    failures, sizeof failures / sizeof *failures};
const struct advice_table advice_while_waiting = {
    early_advice, sizeof early_advice / sizeof *early_advice};
const struct advice_table advice_after_success = {
    warnings, sizeof warnings / sizeof *warnings};
