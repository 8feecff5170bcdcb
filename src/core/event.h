/* What the core tells its observer. Only typed and matched bytes outlast it. */
#ifndef CORE_EVENT_H
#define CORE_EVENT_H

#include "core/files.h"
#include "core/link.h"

/* The first six carry the bytes that cross the line. */
enum event_kind {
    EVENT_SENT,         /* bytes outside any packet */
    EVENT_TYPED,        /* the same, as a line for the device's console */
    EVENT_HEARD,        /* bytes outside any packet */
    EVENT_PACKET_SENT,  /* bytes, packet */
    EVENT_PACKET_HEARD, /* bytes, packet */
    EVENT_DAMAGE_HEARD, /* bytes, packet, trouble */
    EVENT_REPAIRED,     /* packet */
    EVENT_RETRY,        /* packet, trouble */
    EVENT_MATCHED,      /* bytes: a text that was watched for */
    EVENT_REFUSAL,      /* answer */
    EVENT_FELL_BACK,    /* from ZMODEM to YMODEM */
    EVENT_FILE_BEGUN,   /* file */
    EVENT_PROGRESS, /* length more bytes; for a paste, on line packet.place */
    EVENT_DROPPED,  /* length bytes of data beyond settings.keep */
    EVENT_RESUMED,  /* length bytes of the file were there already */
    EVENT_FILE_SKIPPED, /* file, trouble */
    EVENT_FILE_DONE,
    EVENT_SUSPICIOUS_ACKS, /* the receiver's replies suggest that it lost data
                            */
    /* The file's data has come back as text, and no reply has followed. */
    EVENT_DATA_ECHO,
    /* A block is not repeated, because text has come in place of its reply. */
    EVENT_RESEND_WITHHELD,
    /* The file whose line ends a paste is converting does not look like text.
     */
    EVENT_BINARY_PASTED,
    /* The text that was typed has left the port. */
    EVENT_DRAINED,
    /* A server has taken the text, but has not shown that it has passed it on.
     */
    EVENT_HANDED_OVER,
    /* The other side has had time to start, so its text may show a mistake. */
    EVENT_HINT_DUE,
    EVENT_MORE_WANTED /* the receiver of one file has prompted again */
};

enum trouble {
    TROUBLE_NONE,
    TROUBLE_REFUSED,
    TROUBLE_TIMEOUT,
    TROUBLE_BAD_START,
    TROUBLE_BAD_CHECK,
    TROUBLE_SHORT,
    TROUBLE_LONG,
    TROUBLE_LATE, /* the rest of a short packet */
    TROUBLE_DUPLICATE,
    TROUBLE_UNSUPPORTED,
    TROUBLE_NOT_RESUMED
};

/* Text by which a device shows that the transfer will not go on. */
enum refusal {
    REFUSAL_NONE,
    REFUSAL_NO_COMMAND, /* such as the one that was typed */
    REFUSAL_NO_RZ,
    REFUSAL_KERMIT,
    REFUSAL_ONE_FILE
};

/* A protocol's unit on the line, decoded by that protocol. */
struct packet {
    const char *kind; /* the protocol's word for it */
    uint64_t place; /* the one due in this file: 0 is the header, 1 the first */
    uint32_t number; /* as on the line */
    bool number_is_flags;
    size_t data_size;
    size_t due_length; /* on the line; 0 if it does not start like a packet */

    const char *check_name; /* NULL if the check is not worth showing */
    int check_digits;       /* in hex */
    uint32_t check, right_check;
    bool passes_other_check;
    /* Lets an observer undo the damage that it suspects, and try the result. */
    bool (*is_sound)(const uint8_t *bytes, size_t length);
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
