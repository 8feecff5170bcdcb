#ifndef CORE_CRC_H
#define CORE_CRC_H

#include <stddef.h>
#include <stdint.h>

/* CRC-16/XMODEM: polynomial 0x1021, high bit first, starting from zero. */
uint16_t crc16(const uint8_t *bytes, size_t length);
/* As in zlib. `before` is the CRC of the bytes before these, or 0. */
uint32_t crc32(uint32_t before, const uint8_t *bytes, size_t length);

#endif
