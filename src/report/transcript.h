/* The text that the device prints: shown with -v, and quoted on failure. */
#ifndef REPORT_TRANSCRIPT_H
#define REPORT_TRANSCRIPT_H

#include "core/event.h"
#include "report/console.h"

enum {
    TRANSCRIPT_LINES = 3,
    TRANSCRIPT_LINE_MAX = 200
};

struct transcript_line {
    uint8_t bytes[TRANSCRIPT_LINE_MAX];
    size_t length;
    size_t shown; /* 0 while it may still turn out to be only prompts */
};

struct transcript {
    struct console *console;
    bool live;
    bool shown_any;
    bool receiving, closed;
    micros previewed_at;
    /* The last one is the line in progress. */
    struct transcript_line lines[TRANSCRIPT_LINES + 1];
};

/* Whether the event's bytes are loose ones, and not a damaged packet. */
bool transcript_takes(const struct event *event);
void transcript_note(struct transcript *transcript, const struct event *event);
/* On a terminal, keeps the last line in view while nothing else is. */
void transcript_preview(struct transcript *transcript,
                        const struct event *event);
/* Prints the last lines since the transfer last moved forward. */
void transcript_quote(struct transcript *transcript);

#endif
