/*
 * Keeps the timers that run while a stream waits for input. They check the
 * device's text for a refusal, warn of an echo of the data, and ask for a hint.
 */
#include "core/stream.h"

/*
 * The device must be quiet this long before its text is checked for a refusal.
 * The time must be shorter than the 3 s between our prompts, because a console
 * echoes each of them.
 */
#define REFUSAL_QUIET (1500 * MILLISECOND)
/* An echo of the file's data causes a warning if no reply follows this soon. */
#define DATA_ECHO_WARNING (2 * SECOND)
#define FIRST_HINT (5 * SECOND)
/*
 * Input that arrives after a hint was due makes another hint due. This delay
 * gives the device time to finish its text.
 */
#define LATER_HINT SECOND

void stream_watch_for_refusal(struct stream *stream,
                              enum refusal_watch refusal_watch)
{
    stream->refusal_watch = refusal_watch;
    stream->refusal_check_at = stream_now(stream) + REFUSAL_QUIET;
}

void stream_begin_hints(struct stream *stream)
{
    stream->gives_hints = true;
    stream->hint_at = stream_now(stream) + FIRST_HINT;
}

void stream_stop_timers(struct stream *stream)
{
    stream->refusal_watch = WATCH_NOTHING;
    stream->gives_hints = false;
    data_echo_note_reply(&stream->data_echo);
    data_echo_keep_last(&stream->data_echo, 0);
}

void stream_restart_timers(struct stream *stream, const struct event *event)
{
    if (device_text_includes(stream->text, event))
        stream->refusal_check_at = event->time + REFUSAL_QUIET;
    if (stream->hint_at == FOREVER &&
        (event->kind == EVENT_HEARD || event->kind == EVENT_PACKET_HEARD ||
         event->kind == EVENT_DAMAGE_HEARD))
        stream->hint_at = event->time + LATER_HINT;
}

static bool is_watching_for_refusal(const struct stream *stream)
{
    return stream->refusal_watch == WATCH_BETWEEN_FILES ||
           (stream->refusal_watch != WATCH_NOTHING && !stream->peer_seen);
}

static void check_for_refusal(struct stream *stream)
{
    const enum refusal refusal =
        stream->refusal_watch == WATCH_BETWEEN_FILES
            ? device_refusal_of_next_file(stream->text)
            : device_refusal(stream->text,
                             stream->refusal_watch == WATCH_START_OF_RZ);

    stream->refusal_check_at = FOREVER;
    if (refusal == REFUSAL_NONE)
        return;
    stream->refusal_watch = WATCH_NOTHING;
    stream->refusal = refusal;
    stream_notify(stream,
                  (struct event){.kind = EVENT_REFUSAL, .refusal = refusal});
    if (!stream->settings->wait_was_given)
        stream_close(stream, RESULT_COMMAND_REFUSED);
}

static micros data_echo_warning_at(const struct stream *stream)
{
    return stream->data_echo.is_suspected && !stream->warned_of_data_echo
               ? stream->data_echo.first_match_at + DATA_ECHO_WARNING
               : FOREVER;
}

static micros hint_at(const struct stream *stream)
{
    return stream->gives_hints && !stream->peer_seen ? stream->hint_at
                                                     : FOREVER;
}

/* These reminders are due whether or not the line has been quiet. */
static micros next_reminder_at(const struct stream *stream)
{
    return earlier(data_echo_warning_at(stream), hint_at(stream));
}

static void give_reminders(struct stream *stream)
{
    const micros now = stream_now(stream);

    if (now >= data_echo_warning_at(stream)) {
        stream->warned_of_data_echo = true;
        stream_notify(stream, (struct event){.kind = EVENT_DATA_ECHO});
    }
    if (now >= hint_at(stream)) {
        stream->hint_at = FOREVER;
        stream_notify(stream, (struct event){.kind = EVENT_HINT_DUE});
    }
}

static micros refusal_check_at(const struct stream *stream)
{
    return is_watching_for_refusal(stream) ? stream->refusal_check_at : FOREVER;
}

micros stream_next_timer_at(const struct stream *stream)
{
    return earlier(refusal_check_at(stream), next_reminder_at(stream));
}

void stream_run_timers(struct stream *stream, micros quiet_until)
{
    if (quiet_until == refusal_check_at(stream))
        check_for_refusal(stream);
    if (next_reminder_at(stream) < FOREVER)
        give_reminders(stream);
}
