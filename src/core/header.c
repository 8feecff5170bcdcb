/*
 * Builds and parses the file header of YMODEM and ZMODEM, and makes a received
 * name safe to use.
 */
#include "core/header.h"

#include <string.h>

#include "core/encoding.h"

enum {
    DIGITS_MAX = 22 /* A 64-bit number has this many digits in octal. */
};

static uint8_t *put_number(uint8_t *out, uint64_t value, unsigned base)
{
    uint8_t digits[DIGITS_MAX];
    size_t count = 0;

    do {
        digits[count++] = (uint8_t)('0' + value % base);
        value /= base;
    } while (value > 0);
    while (count > 0)
        *out++ = digits[--count];
    return out;
}

size_t header_build(uint8_t *data, const struct file_info *file)
{
    const size_t name_length = strlen(file->name);

    if (name_length == 0 || name_length > HEADER_NAME_MAX)
        return 0;
    memset(data, 0, HEADER_MAX);
    memcpy(data, file->name, name_length);
    uint8_t *end = data + name_length + 1;

    if (file->size != SIZE_UNKNOWN) {
        end = put_number(end, file->size, 10);
        *end++ = ' ';
        end = put_number(end, file->mtime > 0 ? (uint64_t)file->mtime : 0, 8);
        *end++ = ' ';
        end = put_number(end, file->mode, 8);
    }
    return (size_t)(end - data) + 1;
}

/*
 * Reads the next number from a NUL-terminated list of fields that are separated
 * by spaces. If the field is missing or malformed, *value is left unchanged.
 */
static enum result take_number(const uint8_t **cursor, unsigned base,
                               uint64_t *value)
{
    const uint8_t *at = *cursor;
    enum result result = RESULT_OK;
    uint64_t number = 0;

    while (*at == ' ')
        at++;
    if (*at == '\0')
        return RESULT_OK;
    for (; *at != ' ' && *at != '\0'; at++) {
        const unsigned digit = (unsigned)*at - '0';

        if (digit < base && number <= ((uint64_t)INT64_MAX - digit) / base)
            number = number * base + digit;
        else
            result = RESULT_HEADER_MALFORMED;
    }
    *cursor = at;
    if (result == RESULT_OK)
        *value = number;
    return result;
}

static bool is_utf8(const uint8_t *text)
{
    for (size_t due = 0;; text++) {
        if (utf8_continues(*text) != (due > 0) || *text == '\0')
            return *text == '\0' && due == 0;
        if (due == 0 && *text >= 0x80 && utf8_length(*text) == 1)
            return false;
        due = (due > 0 ? due : utf8_length(*text)) - 1;
    }
}

/*
 * Returns the last component of the path, or NULL if that is empty, "." or
 * "..", or if the path has a control character.
 *
 * A backslash separates the components of a DOS path, unless it is the second
 * byte of a character in Shift-JIS, GBK or Big5. Shift-JIS differs from the
 * other two in which bytes start a character, so both readings are tracked.
 */
static const char *safe_name(const uint8_t *path)
{
    const bool utf8 = is_utf8(path);
    const char *name = (const char *)path;
    bool in_shift_jis = false;
    bool in_gbk = false;

    for (const uint8_t *at = path; *at != '\0'; at++) {
        const bool utf8_control =
            utf8 && at[0] == 0xc2 && (at[1] & 0xe0) == 0x80;
        const bool starts_pair = !utf8 && *at > 0x80;

        if (*at < ' ' || *at == 0x7f || utf8_control)
            return NULL;
        if (*at == '/' || (*at == '\\' && !in_shift_jis && !in_gbk))
            name = (const char *)at + 1;
        in_shift_jis =
            !in_shift_jis && starts_pair && (*at < 0xa0 || *at >= 0xe0);
        in_gbk = !in_gbk && starts_pair;
    }
    if (*name == '\0' || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
        return NULL;
    return name;
}

enum result header_parse(const uint8_t *data, size_t size,
                         struct file_info *file)
{
    const uint8_t *name_end = memchr(data, '\0', size);
    uint64_t mtime = 0;
    uint64_t mode = 0;

    *file = (struct file_info){.size = SIZE_UNKNOWN};
    if (name_end == data)
        return RESULT_OK;
    if (name_end == NULL)
        return RESULT_HEADER_MALFORMED;
    const uint8_t *fields = name_end + 1;
    const size_t room = (size_t)(data + size - fields);

    if (room > 0 && memchr(fields, '\0', room) == NULL)
        return RESULT_HEADER_MALFORMED;
    file->name = safe_name(data);
    if (file->name == NULL)
        return RESULT_HEADER_NAME;
    if (room == 0)
        return RESULT_OK;
    const enum result result = take_number(&fields, 10, &file->size);

    /*
     * The file is complete without its time and mode, so a malformed value is
     * just ignored.
     */
    (void)take_number(&fields, 8, &mtime);
    (void)take_number(&fields, 8, &mode);
    file->mtime = (int64_t)mtime;
    file->mode = (uint32_t)(mode & 0177777);
    return result;
}
