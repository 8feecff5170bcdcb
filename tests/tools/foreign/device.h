/* A foreign peer on the simulated line, and the file that it moves. */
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
    const uint8_t *file; /* to send */

    bool finished; /* as far as it knows, all went well */
    bool resent;   /* it resent a block, or asked for one that it had ACKed */
    bool check_fooled; /* by a damaged block */
    bool took_eot;
    bool ended_short; /* it heard EOT before it had the whole file */
    size_t stored_length;
    uint8_t stored[DEVICE_FILE_MAX];
};

/* For sim_end.run. */
bool device_zreceive(void *device, const struct link *link);
bool device_zsend(void *device, const struct link *link);
bool device_receive(void *device, const struct link *link);
bool device_send(void *device, const struct link *link);

/* Whether the block's data is what the file has at this offset. */
bool device_holds(const struct device *device, size_t offset,
                  const uint8_t *block);

int device_read(const struct device *device, micros wait);
void device_write(const struct device *device, const uint8_t *bytes,
                  size_t length);
void device_put(const struct device *device, uint8_t byte);
/* NULL prints nothing. */
void device_print(const struct device *device, const char *text);
/* Prints the bytes as a line, with a dot for each that is not printable. */
void device_print_data(const struct device *device, const uint8_t *bytes,
                       size_t length);
void device_sleep(const struct device *device, micros span);
/* Reads and drops, until the line has been quiet this long. */
void device_purge(const struct device *device, micros quiet);

#endif
