/*
 * Formats sizes, rates, transfer errors and untrusted bytes as printable text.
 */
#ifndef REPORT_PHRASE_H
#define REPORT_PHRASE_H

#include "core/device_text.h"
#include "problem.h"

/* A phrase is a short string that is returned by value and needs no freeing. */
struct phrase {
    char text[256];
};

/* Formats as printf() does, and truncates the result to fit. */
struct phrase phrase_of(const char *format, ...) PRINTF_LIKE(1, 2);
/* Formats a size, such as "300 KiB" or "11.2 KiB". */
struct phrase phrase_size(uint64_t bytes);
/* Formats a part of a size, such as "186 of 300 KiB". */
struct phrase phrase_part(uint64_t part, uint64_t whole);
/* Formats a transfer rate, such as "11.2 KiB/s". */
struct phrase phrase_rate(uint64_t bytes, micros span);
/* Formats a count of retries, such as "1 retry" or "2 retries". */
struct phrase phrase_retries(uint64_t retries);
/* Returns a phrase such as " at 9600 baud", or an empty phrase for 0. */
struct phrase phrase_baud(uint32_t baud);
/* Names the error that an event carries, such as "bad CRC". */
struct phrase phrase_trouble(const struct event *event);

/* The remaining functions are defined in escape.c. */

enum {
    /* An escaped byte takes at most this many characters. */
    ESCAPED_MAX = 4
};

/*
 * Decodes the character at the start of a string into `point`. Returns its
 * length in bytes, or 0 if it is not valid UTF-8.
 */
size_t escape_decode_utf8(const uint8_t *text, uint32_t *point);
bool escape_is_printable(uint32_t point);
/* Escapes bytes from the line. The result is ASCII, truncated to fit. */
struct phrase escape_bytes(struct text text);
/*
 * Escapes a name or a message, but leaves printable UTF-8 unchanged. The result
 * is truncated to `size` bytes and `columns` columns. Returns its width in
 * columns.
 */
size_t escape_text(char *out, size_t size, const char *text, size_t columns);

#endif
