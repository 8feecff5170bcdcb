#include "core/xmodem/block.h"

#include <string.h>

#include "core/crc.h"

size_t block_data_size(int first)
{
    if (first == SOH)
        return DATA_SMALL;
    return first == STX ? DATA_LARGE : 0;
}

size_t block_length(size_t data_size, enum check check)
{
    return BLOCK_HEAD + data_size + (check == CHECK_CRC ? 2 : 1);
}

/* Returns the number of bytes put in `out`. */
static size_t compute_check(const uint8_t *data, size_t size, enum check check,
                            uint8_t *out)
{
    if (check == CHECK_CRC) {
        const uint16_t crc = crc16(data, size);

        out[0] = (uint8_t)(crc >> 8);
        out[1] = (uint8_t)crc;
        return 2;
    }
    unsigned sum = 0;

    for (size_t i = 0; i < size; i++)
        sum += data[i];
    out[0] = (uint8_t)sum;
    return 1;
}

size_t block_seal(uint8_t *block, uint8_t number, size_t data_size,
                  enum check check)
{
    uint8_t *data = block + BLOCK_HEAD;

    block[0] = data_size == DATA_LARGE ? STX : SOH;
    block[1] = number;
    block[2] = (uint8_t)~number;
    compute_check(data, data_size, check, data + data_size);
    return block_length(data_size, check);
}

bool block_head_valid(const uint8_t *bytes, size_t length)
{
    return length >= BLOCK_HEAD && block_data_size(bytes[0]) != 0 &&
           (bytes[1] ^ bytes[2]) == 0xff;
}

bool block_valid(const uint8_t *bytes, size_t length, enum check check)
{
    if (!block_head_valid(bytes, length))
        return false;
    const size_t size = block_data_size(bytes[0]);
    const uint8_t *data = bytes + BLOCK_HEAD;
    uint8_t right[2];

    if (length != block_length(size, check))
        return false;
    const size_t check_length = compute_check(data, size, check, right);

    return memcmp(data + size, right, check_length) == 0;
}
