/*
 * Keeps the device's recent text, which is everything that it has sent outside
 * packets. The text is searched for refusals, and quoted in error messages.
 */
#ifndef CORE_DEVICE_TEXT_H
#define CORE_DEVICE_TEXT_H

#include "core/event.h"

enum {
    /* A text that is typed or awaited has at most this many bytes. */
    TEXT_MAX = 1024,
    /*
     * At least this many of the latest bytes are kept. No event adds more than
     * this at once.
     */
    DEVICE_TEXT_KEPT = 4096
};

struct text {
    const uint8_t *bytes;
    size_t length;
};

/* Zero this structure before its first use. */
struct device_text {
    uint8_t bytes[2 * DEVICE_TEXT_KEPT];
    /*
     * Each flag says whether that byte is the echo of something that we typed.
     */
    bool is_echo[2 * DEVICE_TEXT_KEPT];
    size_t length;
    /*
     * The "fresh" text starts at this index. It is the text that has arrived
     * since file data last moved.
     */
    size_t fresh;

    /* We typed this text last. Its bytes stay valid for the whole job. */
    struct text typed;
    size_t echo_due; /* This many bytes of `typed` have yet to be echoed. */
    /* No text has been matched and no file data has moved since we typed. */
    bool typed_last;
    bool packet_heard; /* A valid packet has arrived during this step. */
    bool closed;       /* No more text is collected during this step. */
};

void device_text_begin_step(struct device_text *text);
/*
 * Updates the text from an event. Once the peer has been seen, no byte counts
 * as the echo of typed text.
 */
void device_text_note(struct device_text *text, const struct event *event,
                      bool peer_seen);
/*
 * Stops collecting text for the rest of this step, because what follows would
 * not be worth quoting.
 */
void device_text_close(struct device_text *text);

/*
 * Returns whether the event's bytes count as the device's text. If so, an
 * observer of the event finds them at the end of the text.
 */
bool device_text_includes(const struct device_text *text,
                          const struct event *event);
/* Returns all the text that is kept, except for its last `later` bytes. */
struct text device_text_before(const struct device_text *text, size_t later);
/* Returns the text that has arrived since file data last moved. */
struct text device_text_fresh(const struct device_text *text);
/*
 * Steps backwards through the lines of the fresh text, skipping empty lines.
 * Set *cursor to text->length before the first call. Returns false when no line
 * is left.
 */
bool device_text_line(const struct device_text *text, size_t *cursor,
                      struct text *line);

struct text text_of(const char *string);
bool text_ends_with(struct text text, struct text end);
bool text_contains(struct text text, struct text part);

/* The remaining functions are in device_refusal.c. */

/*
 * Returns the refusal, if any, in the device's last lines while a transfer is
 * waiting to start. `started_rz` says that we have typed "rz".
 */
enum refusal device_refusal(const struct device_text *text, bool started_rz);
/* Returns the refusal, if any, that comes between two files of a batch. */
enum refusal device_refusal_of_next_file(const struct device_text *text);

#endif
