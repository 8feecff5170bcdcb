/* The sender. send.c has the table of a batch, send_data.c that of a file. */
#ifndef ZMODEM_SEND_H
#define ZMODEM_SEND_H

#include "core/zmodem/read.h"
#include "core/zmodem/send_window.h"

enum {
    SEND_BUFFER = 32768
};

struct zsender {
    struct stream *stream;
    const struct source *source;
    struct zreader reader;
    struct encoding encoding;
    struct window window;

    /* From the receiver's ZRINIT. */
    bool escape_controls;
    size_t segment; /* after which it must be waited for; or 0 */

    /* A receiver that has never sent a ZACK may be sent data without a window.
     */
    bool zack_heard;
    bool windowless;
    unsigned znaks; /* We have sent this many since the last valid reply. */

    struct file_info file;
    uint8_t data[SUBPACKET_SENT_MAX + 1];
    uint8_t out[SEND_BUFFER];
    size_t out_length;
};

/* In send_frames.c. These queue their bytes, until zsend_flush. */
void zsend_text(struct zsender *sender, const char *text);
void zsend_hex_header(struct zsender *sender, enum frame_type type,
                      uint32_t value);
/* Unlike a hex header, it holds no CR that would make a console run our data.
 */
void zsend_binary_header(struct zsender *sender, enum frame_type type,
                         uint32_t value);
/* Asks for a damaged reply again, unless that has already failed too often. */
void zsend_znak(struct zsender *sender);
/* From sender.data. `position` is SIZE_UNKNOWN outside ZDATA. */
void zsend_subpacket(struct zsender *sender, size_t length, enum frame_end end,
                     uint64_t position);
void zsend_flush(struct zsender *sender);

/* In send_data.c. Gives RESULT_SKIPPED_THERE if the receiver has had enough. */
enum result zsend_data(struct zsender *sender, uint64_t position);

#endif
