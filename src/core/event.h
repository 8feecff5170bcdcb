/* What the core tells its observer. Pointers last only for the call. */
#ifndef CORE_EVENT_H
#define CORE_EVENT_H

#include "core/files.h"
#include "core/link.h"
#include "core/xmodem/block.h"

/* Each byte that crosses the line is in one of the first five. */
enum event_kind {
    EVENT_SENT,       /* bytes outside any block */
    EVENT_HEARD,      /* bytes outside any block */
    EVENT_BLOCK_SENT, /* bytes, number, check */
    EVENT_BLOCK_HEARD,
    EVENT_DAMAGE_HEARD, /* bytes, the number expected, check, trouble */
    EVENT_MENDED,       /* number */
    EVENT_RETRY,        /* number, trouble */
    EVENT_FILE_BEGUN,   /* file */
    EVENT_PROGRESS,     /* length more bytes of the file have arrived */
    EVENT_DROPPED,      /* length bytes of data beyond settings.keep */
    EVENT_FILE_DONE,
    EVENT_MORE_WANTED /* the receiver of one file has prompted again */
};

enum trouble {
    TROUBLE_NAK,
    TROUBLE_TIMEOUT,
    TROUBLE_BAD_START,
    TROUBLE_BAD_CHECK,
    TROUBLE_SHORT,
    TROUBLE_LONG,
    TROUBLE_LATE, /* the rest of a short block */
    TROUBLE_DUPLICATE
};

struct event {
    enum event_kind kind;
    micros time;
    const uint8_t *bytes;
    size_t length;
    uint64_t number; /* of the block in its file; it does not wrap */
    enum check check;
    enum trouble trouble;
    const struct file_info *file;
};

struct observer {
    void *context;
    void (*notify)(void *context, const struct event *event);
};

#endif
