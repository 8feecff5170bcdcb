/*
 * Declares what the files of the ZMODEM receiver share. receive.c runs a batch,
 * receive_data.c receives the data of one file, and receive_frames.c handles
 * the frames that both of them meet.
 */
#ifndef ZMODEM_RECEIVE_H
#define ZMODEM_RECEIVE_H

#include "core/header.h"
#include "core/zmodem/read.h"

struct zreceiver {
    struct stream *stream;
    const struct sink *sink;
    struct zreader reader;
    micros give_up_at;
    /* The round trip is measured from the first ZRPOS to the ZDATA after it. */
    micros round_trip;

    /*
     * An offer is the subpacket of a ZFILE. These fields hold the last offer
     * and the file that it describes.
     */
    uint8_t offer[HEADER_MAX + 1];
    size_t offer_length;
    struct file_info file;

    uint8_t data[SUBPACKET_MAX + 1];
};

/* The next four functions are in receive_frames.c. */
void zreceive_reply(struct zreceiver *receiver, enum frame_type type,
                    uint32_t value);
struct subpacket zreceive_subpacket(struct zreceiver *receiver,
                                    struct header frame);
/* Returns whether the subpacket that was just read repeats the last offer. */
bool zreceive_is_last_offer(const struct zreceiver *receiver, size_t length);
/*
 * Handles a header that means the same during a file and between files. Returns
 * RESULT_OK if the transfer can go on.
 */
enum result zreceive_common_header(struct zreceiver *receiver,
                                   struct header header);

/*
 * Receives the data of the open file; see receive_data.c. RESULT_OK means that
 * the file has been committed. RESULT_NOT_RESUMED means that no data was
 * requested, and that the caller must skip the file.
 */
enum result zreceive_data(struct zreceiver *receiver);

#endif
