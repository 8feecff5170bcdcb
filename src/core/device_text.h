/* The device's recent text: all that it has sent outside packets. */
#ifndef CORE_DEVICE_TEXT_H
#define CORE_DEVICE_TEXT_H

#include "core/event.h"

enum {
    TEXT_MAX = 1024,        /* that is typed or awaited */
    DEVICE_TEXT_KEPT = 4096 /* at the least; no event has more */
};

struct text {
    const uint8_t *bytes;
    size_t length;
};

/* Zero it first. */
struct device_text {
    uint8_t bytes[2 * DEVICE_TEXT_KEPT];
    bool is_echo[2 * DEVICE_TEXT_KEPT]; /* of what was typed */
    size_t length;
    size_t fresh; /* where the text starts that came since data last moved */

    struct text typed; /* last; its bytes stay valid for the whole job */
    size_t echo_due;   /* of its bytes */
    bool typed_last;   /* nothing has been matched or moved since */
    bool packet_heard; /* in this step */
    bool closed;       /* for the rest of this step */
};

void device_text_begin_step(struct device_text *text);
/* Once the peer is seen, nothing counts as an echo. */
void device_text_note(struct device_text *text, const struct event *event,
                      bool peer_seen);
/* Takes no more text in this step, as what follows would not be worth quoting.
 */
void device_text_close(struct device_text *text);

/* Whether the event's bytes have been added, and so are now the last. */
bool device_text_takes(const struct device_text *text,
                       const struct event *event);
/* All that is kept, without its last `later` bytes. */
struct text device_text_before(const struct device_text *text, size_t later);
/* What has come since data last moved. */
struct text device_text_fresh(const struct device_text *text);
/*
 * Steps back through the fresh lines that are not empty. *cursor starts at
 * text.length. Returns false if none is left.
 */
bool device_text_line(const struct device_text *text, size_t *cursor,
                      struct text *line);

struct text text_of(const char *string);
bool text_ends_with(struct text text, struct text end);
bool text_contains(struct text text, struct text part);

/* In device_refusal.c. */

/* What the last lines say of a transfer that is to start. */
enum refusal device_refusal(const struct device_text *text, bool started_rz);
/* The same, between two files of a batch. */
enum refusal device_refusal_of_next_file(const struct device_text *text);

#endif
