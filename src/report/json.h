/*
 * Describes a job to a program, as one JSON object on each line. xmodem(1)
 * documents the events and their keys, which must never be removed or changed.
 */
#ifndef REPORT_JSON_H
#define REPORT_JSON_H

#include "report/console.h"
#include "report/facts.h"

/* Every stream begins like this, which shows that a file holds an earlier one.
 */
#define JSON_START "{\"event\":\"start\""

/* This takes the finished lines. */
struct json_output {
    void *context;
    /* A line that `may_be_dropped` is not worth queueing for a slow reader. */
    void (*write)(void *context, struct text line, bool may_be_dropped);
};

enum {
    /* The last event has four texts, and one byte may be spelt with six. */
    JSON_LINE_MAX = 4 * 6 * PROBLEM_MAX + 256
};

/* Zero it first. */
struct json {
    struct json_output output;
    char line[JSON_LINE_MAX];
    size_t length;
    size_t script_line; /* The last step event was for this line. */
    micros progress_at; /* The last progress event came at this time. */
    /* The last event repeats these messages, each with a newline between its
     * lines. */
    char kept[MESSAGE_KIND_COUNT][PROBLEM_MAX];
};

/* `line` is the operand that names the line, or NULL. */
void json_start(struct json *json, struct json_output output, const char *line);
void json_note_step(struct json *json, const struct facts *facts);
/* Call it after the facts have taken the event. */
void json_note_event(struct json *json, const struct facts *facts,
                     const struct event *event);
/* Call it once a step has succeeded. */
void json_note_success(struct json *json, const struct facts *facts);
/* This serves as a console's listener, with a struct json as its context. */
void json_note_message(void *context, enum message_kind kind, const char *text);
/* `part` is the part file that a failure has left, or NULL. */
void json_end(struct json *json, int status, const char *reason,
              const char *part);

#endif
