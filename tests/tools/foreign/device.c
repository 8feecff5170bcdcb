/* Implements the reads, writes and pauses that all simulated devices use. */
#include "foreign/device.h"

#include <string.h>

static micros deadline_after(const struct device *device, micros span)
{
    return device->link->now(device->link->context) + span;
}

bool device_block_matches(const struct device *device, size_t offset,
                          const uint8_t *block)
{
    const size_t size = block_data_size(block[0]);
    const size_t total = (size_t)device->profile->size;

    return offset >= total ||
           memcmp(block + BLOCK_HEAD, device->file + offset,
                  total - offset < size ? total - offset : size) == 0;
}

int device_read(const struct device *device, micros wait)
{
    const struct link *link = device->link;
    uint8_t byte = 0;
    size_t got = 0;

    return link->read(link->context, &byte, 1, &got,
                      deadline_after(device, wait)) == LINK_OK
               ? byte
               : SILENCE;
}

/*
 * The simulated line never accepts only part of a write, so no loop is needed.
 */
void device_write(const struct device *device, const uint8_t *bytes,
                  size_t length)
{
    const struct link *link = device->link;
    size_t written = 0;

    if (length > 0)
        (void)link->write(link->context, bytes, length, &written,
                          deadline_after(device, SECOND));
}

void device_put(const struct device *device, uint8_t byte)
{
    device_write(device, &byte, 1);
}

void device_print(const struct device *device, const char *text)
{
    if (text != NULL)
        device_write(device, (const uint8_t *)text, strlen(text));
}

void device_print_data(const struct device *device, const uint8_t *bytes,
                       size_t length)
{
    uint8_t line[DATA_LARGE];

    length = least(length, sizeof line);
    for (size_t i = 0; i < length; i++)
        line[i] = bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.';
    device_write(device, line, length);
    device_print(device, "\r\n");
}

void device_sleep(const struct device *device, micros span)
{
    const struct link *link = device->link;
    size_t got = 0;

    (void)link->read(link->context, NULL, 0, &got,
                     deadline_after(device, span));
}

void device_purge(const struct device *device, micros quiet)
{
    while (device_read(device, quiet) != SILENCE)
        continue;
}
