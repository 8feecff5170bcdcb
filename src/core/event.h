/*
 * Defines the events that the core reports to its observer, which turns them
 * into progress, messages and the trace. An event's pointers are valid only
 * during the call, except that the bytes of EVENT_TYPED and EVENT_MATCHED last
 * for the whole job.
 */
#ifndef CORE_EVENT_H
#define CORE_EVENT_H

#include "core/files.h"
#include "core/link.h"

/*
 * The first six kinds carry the bytes that cross the line, in `bytes` and
 * `length`. The comments name any other fields that an event sets.
 */
enum event_kind {
    EVENT_SENT,         /* We send bytes outside any packet. */
    EVENT_TYPED,        /* We type a line at the device's console. */
    EVENT_HEARD,        /* Bytes have arrived outside any packet. */
    EVENT_PACKET_SENT,  /* We send `packet`. */
    EVENT_PACKET_HEARD, /* `packet` has arrived intact. */
    EVENT_DAMAGE_HEARD, /* `packet` has arrived with `trouble`. */
    EVENT_REPAIRED,     /* `packet` has been rebuilt from damaged copies. */
    EVENT_RETRY,        /* `packet` is tried again because of `trouble`. */
    /* The device has printed `bytes`, a text that we were watching for. */
    EVENT_MATCHED,
    EVENT_REFUSAL,    /* The device's text contains `refusal`. */
    EVENT_FELL_BACK,  /* The step has changed from ZMODEM to YMODEM. */
    EVENT_FILE_BEGUN, /* Work on `file` has begun. */
    /*
     * `length` more bytes of the file have moved. In a paste, packet.place is
     * the line number.
     */
    EVENT_PROGRESS,
    /* `length` bytes of data beyond settings.size_to_keep were dropped. */
    EVENT_DROPPED,
    EVENT_RESUMED, /* The receiver already had `length` bytes of the file. */
    EVENT_FILE_SKIPPED, /* `file` was skipped because of `trouble`. */
    EVENT_FILE_DONE,
    /* The receiver's replies suggest that it has lost data. */
    EVENT_SUSPICIOUS_ACKS,
    /* The file's data has come back as text, and no reply has followed. */
    EVENT_DATA_ECHO,
    /* A block is not repeated, because text has come in place of its reply. */
    EVENT_RESEND_WITHHELD,
    /*
     * A paste is converting line ends in a file that does not look like text.
     */
    EVENT_BINARY_PASTED,
    /* The text that was typed has left the port. */
    EVENT_DRAINED,
    /*
     * A server has accepted the typed text, but has not shown that its serial
     * port has sent it.
     */
    EVENT_HANDED_OVER,
    /* The other side has had time to start, so its text may show a mistake. */
    EVENT_HINT_DUE,
    /* After a transfer of a single file, the receiver has prompted again. */
    EVENT_MORE_WANTED
};

/* A trouble says why a packet was rejected or retried, or a file skipped. */
enum trouble {
    TROUBLE_NONE,
    TROUBLE_REFUSED,
    TROUBLE_TIMEOUT,
    TROUBLE_BAD_START,
    TROUBLE_BAD_CHECK,
    TROUBLE_SHORT,
    TROUBLE_LONG,
    TROUBLE_LATE, /* The rest of a short packet has arrived late. */
    TROUBLE_DUPLICATE,
    TROUBLE_UNSUPPORTED,
    TROUBLE_NOT_RESUMED
};

/* A refusal is text by which a device shows that no transfer will follow. */
enum refusal {
    REFUSAL_NONE,
    /* The device does not know the command that we typed. */
    REFUSAL_NO_COMMAND,
    /* The device has no rz. */
    REFUSAL_NO_RZ,
    /* The device is waiting for Kermit. */
    REFUSAL_KERMIT,
    /* The device has ended the batch after one file. */
    REFUSAL_ONE_FILE
};

/*
 * Describes a block, header or subpacket for the observer. The protocol that
 * sent or read the packet fills this in.
 */
struct packet {
    /* The protocol's own word, such as "block", names the packet. */
    const char *kind;
    /*
     * `place` says where in the file the packet is due: 0 is the header, and 1
     * is the start of the data. XMODEM counts in blocks, and ZMODEM in bytes.
     */
    uint64_t place;
    uint32_t number; /* The packet carries this number on the line. */
    bool number_is_flags;
    size_t data_size;
    /*
     * The packet should have this length on the line. It is 0 if the bytes do
     * not start like a packet.
     */
    size_t expected_length;

    /* The name is NULL if the checksum or CRC is not worth showing. */
    const char *check_name;
    int check_digits; /* The check is shown with this many hex digits. */
    /* The packet carried `check`, and its data calls for `right_check`. */
    uint32_t check, right_check;
    /* A CRC was expected, but the block is valid with a checksum. */
    bool passes_other_check;
    /*
     * Returns whether the bytes make a valid packet. An observer can use this
     * to test a guess about the damage, by undoing it and checking the result.
     */
    bool (*is_valid)(const uint8_t *bytes, size_t length);
};

struct event {
    enum event_kind kind;
    micros time;
    const uint8_t *bytes;
    size_t length;
    struct packet packet;
    enum trouble trouble;
    enum refusal refusal;
    const struct file_info *file;
};

struct observer {
    void *context;
    void (*notify)(void *context, const struct event *event);
};

#endif
