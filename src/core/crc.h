/* Declares the two CRCs that protect blocks, headers and subpackets. */
#ifndef CORE_CRC_H
#define CORE_CRC_H

#include <stddef.h>
#include <stdint.h>

/*
 * Returns the CRC-16/XMODEM of the bytes. It has the polynomial 0x1021, takes
 * the high bit first, and starts from zero.
 */
uint16_t crc16(const uint8_t *bytes, size_t length);
/*
 * Returns the same CRC-32 as zlib. To continue a CRC, pass the result for the
 * earlier bytes as `before`; otherwise pass 0.
 */
uint32_t crc32(uint32_t before, const uint8_t *bytes, size_t length);

#endif
