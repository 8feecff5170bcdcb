/* The receiver. receive.c runs a batch, and receive_data.c a file. */
#ifndef ZMODEM_RECEIVE_H
#define ZMODEM_RECEIVE_H

#include "core/header.h"
#include "core/zmodem/read.h"

struct zreceiver {
    struct stream *stream;
    const struct sink *sink;
    struct zreader reader;
    micros give_up_at;
    micros trip; /* from the first ZRPOS to its answer */

    /* The last ZFILE subpacket, and the file that it describes. */
    uint8_t offer[HEADER_MAX + 1];
    size_t offer_length;
    struct file_info file;

    uint8_t data[SUBPACKET_MAX + 1];
};

/* In receive_frames.c. */
void zreceive_reply(struct zreceiver *receiver, enum frame_type type,
                    uint32_t value);
struct subpacket zreceive_subpacket(struct zreceiver *receiver,
                                    struct header frame);
/* Whether that subpacket, just read, repeats the last offer. */
bool zreceive_is_last_offer(const struct zreceiver *receiver, size_t length);
/* Acts on a header that means the same at any time. RESULT_OK goes on. */
enum result zreceive_other(struct zreceiver *receiver, struct header header);

/*
 * In receive_data.c. RESULT_OK means that the open file is committed, and
 * RESULT_NOT_RESUMED that it has not been asked for and is to be skipped.
 */
enum result zreceive_data(struct zreceiver *receiver);

#endif
