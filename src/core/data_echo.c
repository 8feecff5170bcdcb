/*
 * Searches the unacknowledged data for the text that the device prints.
 * data_echo.h explains why.
 */
#include "core/data_echo.h"

#include <string.h>

#include "core/device_text.h"

enum {
    /*
     * A match needs this many different bytes, because a row of dots or hashes
     * is as likely to be a progress bar as an echo.
     */
    DIFFERENT_BYTES_MIN = 4
};

void data_echo_note_sent(struct data_echo *echo, const uint8_t *bytes,
                         size_t length)
{
    if (echo->end + length > echo->capacity) {
        const size_t kept = least(echo->end - echo->start, echo->capacity / 2);

        memmove(echo->sent, echo->sent + echo->end - kept, kept);
        echo->start = 0;
        echo->end = kept;
    }
    memcpy(echo->sent + echo->end, bytes, length);
    echo->end += length;
}

void data_echo_keep_last(struct data_echo *echo, uint64_t length)
{
    echo->start = echo->end - least(length, echo->end - echo->start);
    if (echo->start == echo->end)
        echo->start = echo->end = 0;
}

static bool is_visible(uint8_t byte)
{
    return byte > ' ' && byte != 0x7f;
}

static bool is_varied(const uint8_t *run)
{
    unsigned different = 0;

    for (size_t i = 0; i < DATA_ECHO_RUN; i++)
        different += memchr(run, run[i], i) == NULL ? 1 : 0;
    return different >= DIFFERENT_BYTES_MIN;
}

/* Returns whether the visible bytes from `at` to `end` begin with the run. */
static bool begins_with(const uint8_t *at, const uint8_t *end,
                        const uint8_t *run)
{
    size_t matched = 0;

    for (; at < end && matched < DATA_ECHO_RUN; at++)
        if (is_visible(*at) && *at != run[matched++])
            return false;
    return matched == DATA_ECHO_RUN;
}

static bool was_sent(const struct data_echo *echo, const uint8_t *run)
{
    const uint8_t *end = echo->sent + echo->end;

    for (const uint8_t *at = echo->sent + echo->start; at < end; at++) {
        at = memchr(at, run[0], (size_t)(end - at));
        if (at == NULL)
            return false;
        if (begins_with(at, end, run))
            return true;
    }
    return false;
}

void data_echo_note_heard(struct data_echo *echo, uint8_t byte, micros now)
{
    if (echo->start == echo->end || !is_visible(byte))
        return;
    if (echo->heard_length == DATA_ECHO_RUN)
        memmove(echo->heard, echo->heard + 1, --echo->heard_length);
    echo->heard[echo->heard_length++] = byte;
    if (echo->heard_length < DATA_ECHO_RUN || !is_varied(echo->heard) ||
        !was_sent(echo, echo->heard))
        return;
    if (!echo->is_suspected)
        echo->first_match_at = now;
    echo->last_match_at = now;
    echo->is_suspected = true;
}

void data_echo_note_reply(struct data_echo *echo)
{
    echo->is_suspected = false;
    echo->heard_length = 0;
}

bool data_echo_holds_pair(const struct data_echo *echo, uint8_t first,
                          uint8_t second)
{
    const uint8_t pair[] = {first, second};

    return text_contains(
        (struct text){echo->sent + echo->start, echo->end - echo->start},
        (struct text){pair, sizeof pair});
}
