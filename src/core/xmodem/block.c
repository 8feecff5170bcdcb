/* This file builds, validates and describes XMODEM blocks. */
#include "core/xmodem/block.h"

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

static uint32_t compute_check(const uint8_t *data, size_t size,
                              enum check check)
{
    unsigned sum = 0;

    if (check == CHECK_CRC)
        return crc16(data, size);
    for (size_t i = 0; i < size; i++)
        sum += data[i];
    return sum & 0xff;
}

static uint32_t read_check(const uint8_t *at, enum check check)
{
    return check == CHECK_CRC ? (uint32_t)at[0] << 8 | at[1] : at[0];
}

size_t block_add_framing(uint8_t *block, uint8_t number, size_t data_size,
                         enum check check)
{
    const uint32_t value = compute_check(block + BLOCK_HEAD, data_size, check);
    const size_t length = block_length(data_size, check);

    block[0] = data_size == DATA_LARGE ? STX : SOH;
    block[1] = number;
    block[2] = (uint8_t)~number;
    if (check == CHECK_CRC)
        block[length - 2] = (uint8_t)(value >> 8);
    block[length - 1] = (uint8_t)value;
    return length;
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

    return length == block_length(size, check) &&
           read_check(data + size, check) == compute_check(data, size, check);
}

static bool valid_with_crc(const uint8_t *bytes, size_t length)
{
    return block_valid(bytes, length, CHECK_CRC);
}

static bool valid_with_sum(const uint8_t *bytes, size_t length)
{
    return block_valid(bytes, length, CHECK_SUM);
}

struct packet block_describe(const uint8_t *bytes, size_t length,
                             uint64_t place, enum check check)
{
    const bool crc = check == CHECK_CRC;
    const size_t size = length > 0 ? block_data_size(bytes[0]) : 0;
    struct packet packet = {
        .kind = "block",
        .place = place,
        .number = length > 1 ? bytes[1] : (uint8_t)place,
        .data_size = size,
        .expected_length = size > 0 ? block_length(size, check) : 0,
        .check_name = crc ? "CRC" : "checksum",
        .check_digits = crc ? 4 : 2,
        .passes_other_check = crc && valid_with_sum(bytes, length),
        .is_valid = crc ? valid_with_crc : valid_with_sum};

    if (size > 0 && length == packet.expected_length)
        packet.check = read_check(bytes + BLOCK_HEAD + size, check);
    return packet;
}

uint32_t block_right_check(const uint8_t *block, enum check check)
{
    return compute_check(block + BLOCK_HEAD, block_data_size(block[0]), check);
}
