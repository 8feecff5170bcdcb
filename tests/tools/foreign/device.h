/*
 * Declares a simulated device, which is somebody else's sender or receiver on
 * the simulated line, and the I/O functions that such devices share.
 */
#ifndef TESTS_DEVICE_H
#define TESTS_DEVICE_H

#include "core/xmodem/block.h"
#include "foreign/habits.h"

enum {
    DEVICE_FILE_MAX = 16 * DATA_LARGE,
    DEVICE_ERRORS_MAX = 10,
    SILENCE = -1
};

struct device {
    const struct profile *profile;
    const struct link *link;
    /* A sender sends these bytes, and a receiver should end up with them. */
    const uint8_t *file;

    /* The device believes that the transfer succeeded. */
    bool finished;
    /*
     * The device retransmitted a block, stored a duplicate, or asked again
     * after it had sent an ACK.
     */
    bool resent;
    /* A damaged block passed its checksum or CRC. */
    bool check_fooled;
    bool took_eot;
    /* The device received an EOT before it had the whole file. */
    bool ended_short;
    size_t stored_length;
    uint8_t stored[DEVICE_FILE_MAX];
};

/* Each of these runs one kind of device, and can be used as sim_end.run. */
bool device_zreceive(void *device, const struct link *link);
bool device_zsend(void *device, const struct link *link);
bool device_receive(void *device, const struct link *link);
bool device_send(void *device, const struct link *link);

/*
 * Returns whether the block's data matches the file at this offset. Padding
 * beyond the end of the file is not compared.
 */
bool device_block_matches(const struct device *device, size_t offset,
                          const uint8_t *block);

/* Returns the next byte, or SILENCE if none arrives within `wait`. */
int device_read(const struct device *device, micros wait);
void device_write(const struct device *device, const uint8_t *bytes,
                  size_t length);
void device_put(const struct device *device, uint8_t byte);
/* Prints the text, or nothing if it is NULL. */
void device_print(const struct device *device, const char *text);
/* Prints the bytes as a line, with a dot for each that is not printable. */
void device_print_data(const struct device *device, const uint8_t *bytes,
                       size_t length);
void device_sleep(const struct device *device, micros span);
/* Discards input until the line has been quiet for this long. */
void device_purge(const struct device *device, micros quiet);

#endif
