/*
 * Declares the ZMODEM framing that the simulated devices use. It reads one byte
 * at a time.
 */
#ifndef TESTS_ZWIRE_H
#define TESTS_ZWIRE_H

#include "core/zmodem/frame.h"
#include "foreign/device.h"

struct zwire {
    struct device *device;
    bool crc32;        /* The frame that is being read uses CRC-32. */
    const char *stray; /* These bytes are sent after each hex header. */
    uint8_t data[SUBPACKET_MAX + 1];
    size_t length;
};

/*
 * Reads the next header, and skips any junk before it. The type is GOT_NOTHING
 * after `wait` of silence, and is GOT_DAMAGE only if a header begins and then
 * turns out to be damaged.
 */
struct header zwire_read_header(struct zwire *wire, micros wait);
/*
 * Reads a subpacket into wire->data. Returns its enum frame_end, or 0 if it is
 * damaged or incomplete.
 */
int zwire_read_subpacket(struct zwire *wire, micros wait);
void zwire_hex_header(const struct zwire *wire, enum frame_type type,
                      size_t value);
void zwire_binary_header(const struct zwire *wire, enum frame_type type,
                         size_t value);
void zwire_subpacket(struct zwire *wire, const uint8_t *data, size_t length,
                     enum frame_end end);

#endif
