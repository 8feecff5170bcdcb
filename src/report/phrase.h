/* Sizes, rates, troubles and untrusted bytes, as text to print. */
#ifndef REPORT_PHRASE_H
#define REPORT_PHRASE_H

#include "core/device_text.h"
#include "problem.h"

struct phrase {
    char text[256];
};

/* As printf would print it, cut to fit. */
struct phrase phrase_of(const char *format, ...) PRINTF_LIKE(1, 2);
/* As "300 KiB" or "11.2 KiB". */
struct phrase phrase_size(uint64_t bytes);
/* As "186 of 300 KiB". */
struct phrase phrase_part(uint64_t part, uint64_t whole);
/* As "11.2 KiB/s". */
struct phrase phrase_rate(uint64_t bytes, micros span);
/* As "1 retry" or "2 retries". */
struct phrase phrase_retries(uint64_t retries);
/* As " at 9600 baud", or empty for 0. */
struct phrase phrase_baud(uint32_t baud);
/* As "bad CRC". */
struct phrase phrase_trouble(const struct event *event);

/* In escape.c. */

enum {
    ESCAPED_MAX = 4 /* characters for one byte */
};

/*
 * Decodes the character at the start of a string. Returns its length, or 0 if
 * that is not valid UTF-8.
 */
size_t escape_decode_utf8(const uint8_t *text, uint32_t *point);
bool escape_is_printable(uint32_t point);
/* For bytes from the line. The result is ASCII, cut to fit. */
struct phrase escape_bytes(struct text text);
/*
 * For names and messages, where printable UTF-8 stays as it is. The result is
 * cut to fit `size` and `columns`. Returns the columns that it takes.
 */
size_t escape_text(char *out, size_t size, const char *text, size_t columns);

#endif
