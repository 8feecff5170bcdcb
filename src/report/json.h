/*
 * Describes a job to a program, as one JSON object on each line. xmodem(1)
 * documents the events and their keys, which must never be removed or changed.
 */
#ifndef REPORT_JSON_H
#define REPORT_JSON_H

#include "report/console.h"
#include "report/facts.h"

/*
 * All JSON output begins with this text, by which a file that holds an earlier
 * run's output can be recognized.
 */
#define JSON_START "{\"event\":\"start\""

/* Each finished line of JSON is passed to this callback. */
struct json_output {
    void *context;
    /* A line that `may_be_dropped` is not worth queueing for a slow reader. */
    void (*write)(void *context, struct text line, bool may_be_dropped);
};

enum {
    /*
     * The "end" event has four long strings, and escaping may turn one byte
     * into six.
     */
    JSON_LINE_MAX = 4 * 6 * PROBLEM_MAX + 256
};

/* A struct json must be zeroed before json_start() is called. */
struct json {
    struct json_output output;
    char line[JSON_LINE_MAX];
    size_t length;
    /* The most recent "step" event was for this line of the script. */
    size_t script_line;
    /* The most recent "progress" event was written at this time. */
    micros progress_at;
    /*
     * Messages are saved here for the "end" event to repeat. Messages of the
     * same kind are joined with newlines.
     */
    char kept[MESSAGE_KIND_COUNT][PROBLEM_MAX];
};

/* Writes the "start" event. `line` is the line's name as given, or NULL. */
void json_start(struct json *json, struct json_output output, const char *line);
/* Writes a "step" event if a new line of the script has begun. */
void json_note_step(struct json *json, const struct facts *facts);
/* Writes any "progress" or "file" event. Call facts_note() first. */
void json_note_event(struct json *json, const struct facts *facts,
                     const struct event *event);
/* Writes the "file" event for a successful step that moved a single file. */
void json_note_success(struct json *json, const struct facts *facts);
/*
 * Implements a console's listener, with a struct json as the context. A warning
 * is written at once, and other messages are saved for the "end" event.
 */
void json_note_message(void *context, enum message_kind kind, const char *text);
/*
 * Writes the "end" event. `part` is the path of the partial file that a failure
 * has left behind, or NULL.
 */
void json_end(struct json *json, int status, const char *reason,
              const char *part);

#endif
