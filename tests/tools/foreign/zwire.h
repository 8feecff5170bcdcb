/* ZMODEM's frames for the simulated devices, a byte at a time. */
#ifndef TESTS_ZWIRE_H
#define TESTS_ZWIRE_H

#include "core/zmodem/frame.h"
#include "foreign/device.h"

struct zwire {
    struct device *device;
    bool crc32;        /* of the frame in progress */
    const char *stray; /* sent after each hex header */
    uint8_t data[SUBPACKET_MAX + 1];
    size_t length;
};

/* GOT_NOTHING after `wait` of silence. Only a spoilt header is GOT_DAMAGE. */
struct header zwire_read_header(struct zwire *wire, micros wait);
/* Into wire.data. Returns its enum frame_end, or 0 if it is damaged. */
int zwire_read_subpacket(struct zwire *wire, micros wait);
void zwire_hex_header(const struct zwire *wire, enum frame_type type,
                      size_t value);
void zwire_binary_header(const struct zwire *wire, enum frame_type type,
                         size_t value);
void zwire_subpacket(struct zwire *wire, const uint8_t *data, size_t length,
                     enum frame_end end);

#endif
