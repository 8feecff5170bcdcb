/*
 * Encodes and decodes the telnet byte stream, negotiates options, and sends the
 * RFC 2217 commands that control the server's serial port.
 */
#include "line/telnet.h"

#include <inttypes.h>
#include <string.h>

/* A server need not reply at all, so we wait only this long and then go on. */
#define ANSWER_WAIT (1500 * MILLISECOND)
#define COMMAND_WRITE_WAIT (10 * SECOND)
#define BREAK_TIME (250 * MILLISECOND)

enum command {
    SE = 240,
    SB = 250,
    WILL,
    WONT,
    DO,
    DONT,
    IAC
};

enum option {
    BINARY = 0,
    NO_GO_AHEAD = 3,
    COM_PORT = 44
};

/*
 * RFC 2217 defines these commands. The server's reply to a command carries the
 * command's number plus 100.
 */
enum port_command {
    SET_BAUDRATE = 1,
    SET_DATASIZE,
    SET_PARITY,
    SET_STOPSIZE,
    SET_CONTROL,
    ANSWER = 100
};

enum port_value {
    PARITY_NONE = 1,
    FLOW_HARDWARE = 3,
    BREAK_ON = 5,
    BREAK_OFF = 6,
    DTR_ON = 8,
    DTR_OFF = 9,
    RTS_ON = 11,
    RTS_OFF = 12
};

enum {
    /* The link fails after this many option commands with no data between. */
    REQUESTS_MAX = 1000,
    /* The link fails if a subnegotiation has more bytes than this. */
    SUB_MAX = 4096
};

/* These values index both wanted_options[] and telnet.answers[]. */
enum wanted_option {
    WE_SEND_BINARY,
    THEY_SEND_BINARY,
    WE_CONTROL_PORT
};

static const uint8_t wanted_options[TELNET_OPTIONS][2] = {
    [WE_SEND_BINARY] = {WILL, BINARY},
    [THEY_SEND_BINARY] = {DO, BINARY},
    [WE_CONTROL_PORT] = {WILL, COM_PORT},
    {WILL, NO_GO_AHEAD},
    {DO, NO_GO_AHEAD}};

static micros now(const struct telnet *telnet)
{
    return telnet->raw->now(telnet->raw->context);
}

static bool agreed(const struct telnet *telnet,
                   enum wanted_option wanted_option)
{
    return telnet->answers[wanted_option] == TELNET_AGREED;
}

static enum link_status fail(const struct telnet *telnet, const char *reason)
{
    problem_set(telnet->problem, "%s: %s", telnet->name, reason);
    return LINK_FAILED;
}

/* Writes bytes that must not be left half sent, such as a command. */
static enum link_status write_all(const struct telnet *telnet,
                                  const uint8_t *bytes, size_t length)
{
    const micros deadline = now(telnet) + COMMAND_WRITE_WAIT;
    enum link_status status = LINK_OK;

    for (size_t moved = 0; length > 0 && status == LINK_OK;
         length -= moved, bytes += moved) {
        moved = 0;
        status = telnet->raw->write(telnet->raw->context, bytes, length, &moved,
                                    deadline);
    }
    return status == LINK_TIMEOUT
               ? fail(telnet, "the server stopped taking data")
               : status;
}

/*
 * Handles the server's WILL, WONT, DO or DONT. A request to enable an option
 * that we do not want is refused. Otherwise only a change of state gets a
 * reply, or the two ends would reply to each other for ever.
 */
static enum link_status negotiate(struct telnet *telnet, uint8_t option)
{
    const bool ours = telnet->verb == DO || telnet->verb == DONT;
    const bool on = telnet->verb == DO || telnet->verb == WILL;
    const uint8_t yes = ours ? WILL : DO;
    uint8_t reply[] = {IAC, ours ? WONT : DONT, option};
    bool needs_reply = on;

    for (size_t i = 0; i < TELNET_OPTIONS; i++) {
        if (wanted_options[i][0] != yes || wanted_options[i][1] != option)
            continue;
        needs_reply =
            telnet->answers[i] == (on ? TELNET_REFUSED : TELNET_AGREED);
        reply[1] = on ? yes : reply[1];
        telnet->answers[i] = on ? TELNET_AGREED : TELNET_REFUSED;
    }
    if (++telnet->requests > REQUESTS_MAX)
        return fail(telnet, "the server never stops negotiating");
    return needs_reply ? write_all(telnet, reply, sizeof reply) : LINK_OK;
}

static enum link_status add_to_sub(struct telnet *telnet, uint8_t byte)
{
    if (telnet->sub_length < sizeof telnet->sub)
        telnet->sub[telnet->sub_length] = byte;
    return ++telnet->sub_length > SUB_MAX
               ? fail(telnet, "the server never stops negotiating")
               : LINK_OK;
}

static void end_sub(struct telnet *telnet)
{
    const uint8_t *sub = telnet->sub;

    /*
     * The sredird server adds four zero bytes after the rate, so a reply that
     * is too long is accepted.
     */
    if (telnet->sub_length >= 6 && sub[0] == COM_PORT &&
        sub[1] == ANSWER + SET_BAUDRATE)
        telnet->baud = (uint32_t)sub[2] << 24 | (uint32_t)sub[3] << 16 |
                       (uint32_t)sub[4] << 8 | sub[5];
}

static void add_data(struct telnet *telnet, uint8_t byte)
{
    telnet->data[telnet->data_end++] = byte;
    telnet->requests = 0;
    if (byte == '\r' && !agreed(telnet, THEY_SEND_BINARY))
        telnet->state = TELNET_AFTER_CR;
}

static void decode_command(struct telnet *telnet, uint8_t byte)
{
    telnet->verb = byte;
    telnet->sub_length = 0;
    if (byte == IAC)
        add_data(telnet, byte);
    else if (byte >= SB)
        telnet->state = byte == SB ? TELNET_SUB : TELNET_OPTION;
}

/* Decodes one byte from the server, adding at most one byte to the data. */
static enum link_status decode(struct telnet *telnet, uint8_t byte)
{
    const enum telnet_state state = telnet->state;

    telnet->state = TELNET_DATA;
    switch (state) {
    case TELNET_COMMAND:
        decode_command(telnet, byte);
        return LINK_OK;
    case TELNET_OPTION:
        return negotiate(telnet, byte);
    case TELNET_SUB:
        telnet->state = byte == IAC ? TELNET_SUB_COMMAND : TELNET_SUB;
        return byte == IAC ? LINK_OK : add_to_sub(telnet, byte);
    case TELNET_SUB_COMMAND:
        if (byte == IAC) {
            telnet->state = TELNET_SUB;
            return add_to_sub(telnet, byte);
        }
        end_sub(telnet);
        return LINK_OK;
    default:
        if (byte == IAC)
            telnet->state = TELNET_COMMAND;
        else if (byte != '\0' || state != TELNET_AFTER_CR)
            add_data(telnet, byte);
        return LINK_OK;
    }
}

/*
 * Reads once from the server and decodes what arrives. If the data buffer is
 * full, it only waits for the deadline.
 */
static enum link_status read_from_server(struct telnet *telnet, micros deadline)
{
    uint8_t bytes[TELNET_BUFFER];
    size_t got = 0;

    if (telnet->data_start == telnet->data_end)
        telnet->data_start = telnet->data_end = 0;
    enum link_status status =
        telnet->raw->read(telnet->raw->context, bytes,
                          TELNET_BUFFER - telnet->data_end, &got, deadline);

    for (size_t i = 0; i < got && status == LINK_OK; i++)
        status = decode(telnet, bytes[i]);
    return status == LINK_OK && now(telnet) >= deadline ? LINK_TIMEOUT : status;
}

static enum link_status telnet_read(void *context, uint8_t *bytes,
                                    size_t capacity, size_t *moved,
                                    micros deadline)
{
    struct telnet *telnet = context;
    enum link_status status = LINK_OK;

    if (capacity == 0)
        return telnet->raw->read(telnet->raw->context, bytes, 0, moved,
                                 deadline);
    while (telnet->data_start == telnet->data_end && status == LINK_OK)
        status = read_from_server(telnet, deadline);
    const size_t held = telnet->data_end - telnet->data_start;

    if (held == 0 || status == LINK_FAILED || status == LINK_INTERRUPTED)
        return status;
    *moved = least(held, capacity);
    memcpy(bytes, telnet->data + telnet->data_start, *moved);
    telnet->data_start += *moved;
    return LINK_OK;
}

/*
 * Encodes one byte into `out`, and returns the encoded length. IAC is doubled.
 * Outside binary mode a CR is followed by NUL, or the server might drop the
 * byte after the CR.
 */
static size_t encode(const struct telnet *telnet, uint8_t byte, uint8_t *out)
{
    out[0] = byte;
    out[1] = byte == IAC ? IAC : '\0';
    return byte == IAC || (byte == '\r' && !agreed(telnet, WE_SEND_BINARY)) ? 2
                                                                            : 1;
}

static enum link_status telnet_write(void *context, const uint8_t *bytes,
                                     size_t length, size_t *moved,
                                     micros deadline)
{
    const struct telnet *telnet = context;
    uint8_t out[2 * TELNET_BUFFER];
    uint8_t pair[2];
    size_t made = 0;
    size_t written = 0;

    for (size_t i = 0; i < length && i < TELNET_BUFFER; i++)
        made += encode(telnet, bytes[i], out + made);
    const enum link_status status =
        telnet->raw->write(telnet->raw->context, out, made, &written, deadline);

    if (status != LINK_OK)
        return status;
    /* Count the caller's bytes that were sent, and finish any split pair. */
    for (*moved = made = 0; made < written;)
        made += encode(telnet, bytes[(*moved)++], pair);
    return write_all(telnet, out + written, made - written);
}

static micros telnet_now(void *context)
{
    return now(context);
}

static enum link_status telnet_await(void *context, micros deadline)
{
    const struct link *raw = ((const struct telnet *)context)->raw;

    return raw->await(raw->context, deadline);
}

static bool telnet_close_output(void *context)
{
    const struct link *raw = ((const struct telnet *)context)->raw;

    return raw->close_output != NULL && raw->close_output(raw->context);
}

struct link telnet_link(struct telnet *telnet, const struct link *raw,
                        const char *name, struct problem *problem)
{
    *telnet = (struct telnet){.raw = raw, .name = name, .problem = problem};
    return (struct link){.context = telnet,
                         .read = telnet_read,
                         .write = telnet_write,
                         .now = telnet_now,
                         .await = telnet_await,
                         .close_output = telnet_close_output};
}

/*
 * Converts a link status to the result of a negotiation or a port command, and
 * describes any failure. A timeout counts as success.
 */
static bool succeeded(const struct telnet *telnet, enum link_status status)
{
    if (status == LINK_CLOSED)
        fail(telnet, "the server closed the connection");
    if (status == LINK_INTERRUPTED)
        fail(telnet, "interrupted");
    return status == LINK_OK || status == LINK_TIMEOUT;
}

bool telnet_start(struct telnet *telnet)
{
    const micros deadline = now(telnet) + ANSWER_WAIT;
    uint8_t requests[TELNET_OPTIONS][3];

    for (size_t i = 0; i < TELNET_OPTIONS; i++) {
        requests[i][0] = IAC;
        memcpy(requests[i] + 1, wanted_options[i], 2);
    }
    enum link_status status =
        write_all(telnet, (const uint8_t *)requests, sizeof requests);

    for (size_t i = 0; i <= WE_CONTROL_PORT; i++)
        while (telnet->answers[i] == TELNET_ASKED && status == LINK_OK)
            status = read_from_server(telnet, deadline);
    /*
     * A busy server prints a message and disconnects. That counts as a
     * successful start, so that the message can be read and quoted to the user.
     */
    return (status == LINK_CLOSED && telnet->data_end > 0) ||
           succeeded(telnet, status);
}

bool telnet_was_answered(const struct telnet *telnet)
{
    for (size_t i = 0; i < TELNET_OPTIONS; i++)
        if (telnet->answers[i] != TELNET_ASKED)
            return true;
    return false;
}

bool telnet_has_port(const struct telnet *telnet)
{
    return agreed(telnet, WE_CONTROL_PORT);
}

static bool command_port(const struct telnet *telnet, enum port_command command,
                         uint32_t value)
{
    uint8_t out[16] = {IAC, SB, COM_PORT, (uint8_t)command};
    size_t length = 4;

    for (int shift = command == SET_BAUDRATE ? 24 : 0; shift >= 0; shift -= 8) {
        out[length++] = (uint8_t)(value >> shift);
        if (out[length - 1] == IAC)
            out[length++] = IAC;
    }
    out[length++] = IAC;
    out[length++] = SE;
    return succeeded(telnet, write_all(telnet, out, length));
}

static bool set_baud(struct telnet *telnet, uint32_t baud)
{
    const micros deadline = now(telnet) + ANSWER_WAIT;
    enum link_status status = LINK_OK;

    telnet->baud = 0;
    if (!command_port(telnet, SET_BAUDRATE, baud))
        return false;
    while (telnet->baud == 0 && status == LINK_OK)
        status = read_from_server(telnet, deadline);
    if (!succeeded(telnet, status))
        return false;
    if (telnet->baud != 0 && !baud_is_close(telnet->baud, baud))
        return problem_set(telnet->problem,
                           "%s: cannot run at %" PRIu32
                           " baud; the server chose %" PRIu32,
                           telnet->name, baud, telnet->baud);
    return true;
}

bool telnet_configure(struct telnet *telnet, const struct tty_options *options)
{
    if (options->rtscts && !command_port(telnet, SET_CONTROL, FLOW_HARDWARE))
        return false;
    return options->baud == BAUD_KEEP ||
           (command_port(telnet, SET_DATASIZE, 8) &&
            command_port(telnet, SET_PARITY, PARITY_NONE) &&
            command_port(telnet, SET_STOPSIZE, 1) &&
            set_baud(telnet, options->baud));
}

static bool send_break(struct telnet *telnet)
{
    size_t none = 0;

    if (!command_port(telnet, SET_CONTROL, BREAK_ON))
        return false;
    const enum link_status slept =
        telnet_read(telnet, NULL, 0, &none, now(telnet) + BREAK_TIME);

    return command_port(telnet, SET_CONTROL, BREAK_OFF) &&
           succeeded(telnet, slept);
}

bool telnet_control(struct telnet *telnet, enum line_control control,
                    uint32_t value)
{
    switch (control) {
    case CONTROL_BAUD:
        return set_baud(telnet, value);
    case CONTROL_DTR:
        return command_port(telnet, SET_CONTROL, value != 0 ? DTR_ON : DTR_OFF);
    case CONTROL_RTS:
        return command_port(telnet, SET_CONTROL, value != 0 ? RTS_ON : RTS_OFF);
    case CONTROL_BREAK:
        return send_break(telnet);
    default:
        /* CONTROL_CHECK_RATE has nothing to do here. XOFF arrives as data. */
        return true;
    }
}
