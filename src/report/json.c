/* Formats the events of --json, and passes each to the output as one line. */
#include "report/json.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "report/phrase.h"

#define PROGRESS_INTERVAL SECOND

PRINTF_LIKE(2, 3)
static void put(struct json *json, const char *format, ...)
{
    const size_t room = sizeof json->line - json->length;
    va_list arguments;

    va_start(arguments, format);
    const int length =
        vsnprintf(json->line + json->length, room, format, arguments);

    va_end(arguments);
    if (length > 0)
        json->length += least((size_t)length, room - 1);
}

/*
 * Adds a key and its string, unless the string is NULL or empty. A byte that is
 * not part of valid UTF-8 is written as \xHH, as it is in messages.
 */
static void put_string(struct json *json, const char *key, const char *string)
{
    if (string == NULL || string[0] == '\0')
        return;
    put(json, ",\"%s\":\"", key);
    for (const uint8_t *at = (const uint8_t *)string; *at != '\0';) {
        uint32_t point = 0;
        const size_t length = escape_decode_utf8(at, &point);

        if (length == 0)
            put(json, "\\\\x%02x", *at);
        else if (point == '"' || point == '\\')
            put(json, "\\%c", *at);
        else if (!escape_is_printable(point))
            put(json, "\\u%04" PRIx32, point);
        else
            put(json, "%.*s", (int)length, (const char *)at);
        at += length > 0 ? length : 1;
    }
    put(json, "\"");
}

static void begin(struct json *json, const char *event)
{
    json->length = 0;
    put(json, "{\"event\":\"%s\"", event);
}

static void finish(struct json *json, bool may_be_dropped)
{
    put(json, "}\n");
    json->output.write(json->output.context,
                       (struct text){(const uint8_t *)json->line, json->length},
                       may_be_dropped);
}

void json_start(struct json *json, struct json_output output, const char *line)
{
    json->output = output;
    begin(json, "start");
    put(json, ",\"format\":1");
    put_string(json, "line", line);
    finish(json, false);
}

void json_note_step(struct json *json, const struct facts *facts)
{
    const struct step *end = facts->plan->steps + facts->plan->step_count;
    const struct step *step = facts->step;

    if (step->script_line == json->script_line)
        return;
    /* The text of -c is typed by a step of its own, from the same line. */
    if (step + 1 < end && step[1].script_line == step->script_line)
        step++;
    json->script_line = step->script_line;
    begin(json, "step");
    put(json, ",\"script_line\":%zu", step->script_line);
    put_string(json, "verb", step->type->verb);
    finish(json, false);
}

/*
 * Adds the "path" key, whose value opens the file from the current directory.
 * `index` is the file's position in the batch, and `name` is its name in the
 * protocol.
 */
static void put_path(struct json *json, const struct facts *facts, size_t index,
                     const char *name)
{
    const struct file_options *files = &facts->step->files;
    const char *directory = files->directory;
    char path[PROBLEM_MAX];

    if (index < files->count) {
        put_string(json, "path", files->paths[index]);
        return;
    }
    (void)snprintf(path, sizeof path, "%s%s%s",
                   directory != NULL ? directory : "",
                   directory != NULL ? "/" : "", name);
    put_string(json, "path", path);
}

static size_t files_ended(const struct counts *counts)
{
    return counts->files_done + counts->files_skipped;
}

static void put_progress(struct json *json, const struct facts *facts)
{
    const struct counts *counts = &facts->counts;

    if (json->progress_at > 0 &&
        counts->now - json->progress_at < PROGRESS_INTERVAL)
        return;
    json->progress_at = counts->now;
    begin(json, "progress");
    put_path(json, facts, files_ended(counts), counts->name);
    put(json, ",\"bytes\":%" PRIu64, counts->bytes);
    if (counts->size == SIZE_UNKNOWN)
        put(json, ",\"size\":null");
    else
        put(json, ",\"size\":%" PRIu64, counts->size);
    finish(json, true);
}

/* Reports the file that has just been completed. */
static void put_file(struct json *json, const struct facts *facts)
{
    const struct counts *counts = &facts->counts;
    const int64_t milliseconds = facts_file_time(facts) / MILLISECOND;

    begin(json, "file");
    put_path(json, facts, files_ended(counts) - 1, counts->name);
    put(json,
        ",\"bytes\":%" PRIu64 ",\"seconds\":%" PRId64 ".%03" PRId64
        ",\"retries\":%" PRIu64,
        facts_file_bytes(facts), milliseconds / 1000, milliseconds % 1000,
        counts->retries - counts->retries_before);
    put_string(json, "result", facts->step->type->done);
    finish(json, false);
}

void json_note_event(struct json *json, const struct facts *facts,
                     const struct event *event)
{
    if (event->kind == EVENT_PROGRESS && facts->counts.in_file)
        put_progress(json, facts);
    /*
     * A single file is reported when its step ends instead, so that pasted text
     * has left the port by then.
     */
    if (event->kind == EVENT_FILE_DONE && facts_has_several_files(facts))
        put_file(json, facts);
    if (event->kind == EVENT_FILE_SKIPPED) {
        begin(json, "file");
        put_path(json, facts, files_ended(&facts->counts) - 1,
                 event->file->name);
        put_string(json, "result", "skipped");
        finish(json, false);
    }
}

void json_note_success(struct json *json, const struct facts *facts)
{
    if (facts->step->type->flow != FLOW_NONE && !facts_has_several_files(facts))
        put_file(json, facts);
}

void json_note_message(void *context, enum message_kind kind, const char *text)
{
    struct json *json = context;
    char *kept = json->kept[kind];
    size_t length = strlen(kept);

    if (length + 1 >= PROBLEM_MAX)
        return;
    if (length > 0)
        kept[length++] = '\n';
    escape_text(kept + length, PROBLEM_MAX - length, text, SIZE_MAX);
    if (kind != MESSAGE_WARNING)
        return;
    begin(json, "warning");
    put_string(json, "message", kept);
    finish(json, false);
    kept[0] = '\0';
}

void json_end(struct json *json, int status, const char *reason,
              const char *part)
{
    begin(json, "end");
    put(json, ",\"status\":%d", status);
    put_string(json, "reason", reason);
    put_string(json, "message", json->kept[MESSAGE_FAILURE]);
    put_string(json, "advice", json->kept[MESSAGE_ADVICE]);
    put_string(json, "device", json->kept[MESSAGE_DEVICE]);
    put_string(json, "part", part);
    finish(json, false);
}
