/*
 * Declares what the files of the ZMODEM sender share. send.c runs a batch,
 * send_data.c sends the data of one file, and send_frames.c queues and writes
 * the frames.
 */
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

    /* The receiver's ZRINIT has asked for all control bytes to be escaped. */
    bool escape_controls;
    /*
     * The receiver can take only this many bytes before we must wait for its
     * ZACK. The size comes from its ZRINIT, and is 0 if it can take a
     * continuous stream.
     */
    size_t segment_size;

    /*
     * A receiver that has never sent a ZACK may be ignoring ZCRCQ. After a
     * timeout, such a receiver is sent data without a window.
     */
    bool zack_heard;
    bool windowless;
    /* We have sent this many ZNAKs since the last valid reply. */
    unsigned znaks;

    struct file_info file;
    uint8_t data[SUBPACKET_SENT_MAX + 1];
    uint8_t out[SEND_BUFFER];
    size_t out_length;
};

/*
 * The functions from here to zsend_flush() are in send_frames.c. They queue
 * their bytes in `out`, and zsend_flush() writes the queue to the line.
 */
void zsend_text(struct zsender *sender, const char *text);
void zsend_hex_header(struct zsender *sender, enum frame_type type,
                      uint32_t value);
/*
 * Unlike a hex header, a binary header holds no CR. If a console has taken the
 * receiver's place, a CR would make it run our data as a command.
 */
void zsend_binary_header(struct zsender *sender, enum frame_type type,
                         uint32_t value);
/*
 * Asks the receiver to repeat a damaged reply, unless too many such requests
 * have already failed.
 */
void zsend_znak(struct zsender *sender);
/*
 * Queues the first `length` bytes of sender->data as a subpacket. `position` is
 * their offset in the file, or SIZE_UNKNOWN outside a ZDATA frame.
 */
void zsend_subpacket(struct zsender *sender, size_t length, enum frame_end end,
                     uint64_t position);
void zsend_flush(struct zsender *sender);

/*
 * Sends the open file from `position` to its end; see send_data.c. Returns
 * RESULT_SKIPPED_THERE if the receiver skips the rest of the file.
 */
enum result zsend_data(struct zsender *sender, uint64_t position);

#endif
