/*
 * Implements the core's struct source for files, pipes and standard input. It
 * checks each file before the transfer, converts text, seeks for ZMODEM, and
 * detects a file that changes while it is sent.
 */
#include "file/source.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/crc.h"
#include "core/device_text.h"
#include "core/encoding.h"
#include "core/result.h"
#include "line/wait.h"

static const char *name_to_send(const struct file_options *options,
                                size_t index)
{
    const char *path = options->paths[index];

    if (options->name != NULL)
        return options->name;
    if (file_is_standard(path))
        return options->stdin_name != NULL ? options->stdin_name : "stdin";
    return options->keep_path ? path : file_base_name(path);
}

static void close_file(struct file_source *source)
{
    if (source->fd > STDIN_FILENO)
        (void)close(source->fd);
    source->fd = -1;
    free(source->history);
    source->history = NULL;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

void source_close(struct file_source *source)
{
    while (source->names != NULL)
        (void)tdelete(*(const char **)source->names, &source->names,
                      compare_names);
    close_file(source);
    free(source->sent);
    source->sent = NULL;
}

static void start_over(struct file_source *source)
{
    source->produced = source->buffer_start = source->buffer_end = 0;
    source->position = source->furthest = 0;
    source->read_length = source->read_crc = 0;
    source->ended = source->checked_cr_last = false;
    source->lines_checked = 0;
    source->text = (struct cpm_text){0};
}

/* Fails at a byte that has bit 7 set, as the parity bit takes its place. */
static bool check_seven_bits(struct file_source *source, struct text text)
{
    const struct text bom = text_of(UTF8_BOM);
    /* A paste that converts line ends also drops a byte-order mark. */
    const bool drops_bom =
        source->context.options->refuses_utf16 && source->read_length == 0 &&
        text_ends_with(
            (struct text){text.bytes, least(text.length, bom.length)}, bom);

    for (size_t i = drops_bom ? bom.length : 0; i < text.length; i++) {
        const uint8_t byte = text.bytes[i];

        if (byte >= PARITY_BIT)
            return problem_set(source->context.problem,
                               "%s:%" PRIu64
                               ": byte 0x%02x has eight bits, and --parity "
                               "leaves room for seven",
                               source->path, source->lines_checked + 1, byte);
        source->lines_checked +=
            byte == '\r' || (byte == '\n' && !source->checked_cr_last) ? 1 : 0;
        source->checked_cr_last = byte == '\r';
    }
    return true;
}

static bool refill(struct file_source *source)
{
    const struct file_context *context = &source->context;
    const bool text = context->options->text;
    uint8_t chunk[SOURCE_CHUNK];

    if (!S_ISREG(source->opened.st_mode) &&
        !file_await(context, source->fd, false, source->path))
        return false;
    uint8_t *const raw = text ? chunk : source->buffer;
    const ssize_t got = read(source->fd, raw, SOURCE_CHUNK);

    if (got < 0) {
        if (errno == EAGAIN)
            return true;
        return problem_errno(context->problem, source->path);
    }
    if (context->options->refuses_utf16 && source->read_length == 0 &&
        is_utf16(raw, (size_t)got))
        return problem_set(context->problem,
                           "%s: it is UTF-16; save it as UTF-8", source->path);
    if (context->settings->parity != PARITY_NONE &&
        !check_seven_bits(source, (struct text){raw, (size_t)got}))
        return false;
    if (!context->settings->batch)
        source->read_crc = crc32(source->read_crc, raw, (size_t)got);
    source->read_length += (uint64_t)got;
    source->ended = got == 0;
    source->buffer_start = 0;
    source->buffer_end = (size_t)got;
    if (text)
        source->buffer_end =
            source->ended ? text_encode_end(&source->text, source->buffer)
                          : text_encode(&source->text, chunk, (size_t)got,
                                        source->buffer);
    source->produced += source->buffer_end;
    if (source->text.error == NULL)
        return true;
    return problem_set(context->problem, "%s: %s", source->path,
                       source->text.error);
}

/*
 * Returns whether stat() gives the wrong size. Files in /proc claim to be
 * empty, and files in /sys claim 4,096 bytes.
 */
static bool hides_its_size(const struct file_source *source)
{
    const off_t claimed = source->opened.st_size;
    uint8_t byte = 0;

    if (!source->context.settings->batch || source->opened.st_blocks > 0)
        return false;
    return claimed == 0 ? pread(source->fd, &byte, 1, 0) == 1
                        : pread(source->fd, &byte, 1, claimed - 1) == 0;
}

/*
 * Sets source->size. A text file that is converted, or a file that hides its
 * size, is read through once to learn the size.
 */
static bool measure(struct file_source *source)
{
    struct problem *problem = source->context.problem;

    source->size = SIZE_UNKNOWN;
    if (!S_ISREG(source->opened.st_mode))
        return true;
    const bool hidden = hides_its_size(source);

    /* A file that hides its size may differ each time that it is read. */
    if (hidden && source->context.options->size_optional)
        return true;
    const off_t start = lseek(source->fd, 0, SEEK_CUR);

    source->start = start;
    if (start < 0)
        return problem_errno(problem, source->path);
    if (!source->context.options->text && !hidden) {
        source->size = start < source->opened.st_size
                           ? (uint64_t)(source->opened.st_size - start)
                           : 0;
        return true;
    }
    while (!source->ended)
        if (!refill(source))
            return false;
    source->size = source->produced;
    start_over(source);
    if (lseek(source->fd, start, SEEK_SET) == start)
        return true;
    return problem_errno(problem, source->path);
}

static bool is_fifo(const char *path)
{
    struct stat info;

    return stat(path, &info) == 0 && S_ISFIFO(info.st_mode);
}

/*
 * Opens a file for reading, and waits for the writer of a FIFO. Except on
 * Linux, a FIFO that is opened before its writer reads as an empty file.
 */
static int open_path(const struct file_context *context, const char *path)
{
    /* The writer of an inherited pipe may have left already. */
    if (is_fifo(path) && !file_names_descriptor(path))
        return open_within(path, stall_limit(context->settings));
    return open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK);
}

static bool open_file(struct file_source *source, const char *path)
{
    const struct file_context *context = &source->context;
    const bool standard = file_is_standard(path);

    close_file(source);
    start_over(source);
    source->path = standard ? "standard input" : path;
    source->fd = standard ? STDIN_FILENO : open_path(context, path);
    if (source->fd < 0 && errno == EINTR)
        return problem_set(context->problem,
                           "%s: stalled for %" PRId64
                           " s; nothing writes to this FIFO",
                           path, stall_limit(context->settings) / SECOND);
    if (source->fd < 0 || fstat(source->fd, &source->opened) != 0)
        return problem_errno(context->problem, source->path);
    if (S_ISDIR(source->opened.st_mode)) {
        errno = EISDIR;
        problem_errno(context->problem, source->path);
        return problem_append(context->problem, "%s",
                              context->options->folder_hint);
    }
    return file_check_not_tty(context, source->fd, source->path) &&
           measure(source);
}

/*
 * Refuses a name that has control characters, which a receiver may reject, and
 * a duplicate name, which could make one file replace another.
 */
static bool check_name(struct file_source *source, size_t index)
{
    const struct file_options *options = source->context.options;
    struct problem *problem = source->context.problem;
    const char *name = name_to_send(options, index);

    for (const char *at = name; *at != '\0'; at++)
        if (iscntrl((unsigned char)*at))
            return problem_misuse(problem,
                                  "%s: a name with control characters%s", name,
                                  options->name_hint);
    if (tfind(name, &source->names, compare_names) != NULL) {
        size_t duplicate = 0;

        while (strcmp(name_to_send(options, duplicate), name) != 0)
            duplicate++;
        return problem_misuse(problem,
                              "%s and %s would arrive under the same name",
                              options->paths[duplicate], options->paths[index]);
    }
    if (tsearch(name, &source->names, compare_names) == NULL)
        return problem_errno(problem, options->paths[index]);
    return true;
}

/*
 * Checks a regular file in advance for UTF-16, and for bytes that --parity
 * cannot carry. A pipe cannot be read twice, so it is checked as it is sent.
 */
static bool check_text(struct file_source *source)
{
    const bool checks_all = source->context.settings->parity != PARITY_NONE;

    if ((!source->context.options->refuses_utf16 && !checks_all) ||
        !S_ISREG(source->opened.st_mode))
        return true;
    do {
        if (!refill(source))
            return false;
    } while (checks_all && source->read_length < source->size &&
             !source->ended);
    if (lseek(source->fd, source->start, SEEK_SET) < 0)
        return problem_errno(source->context.problem, source->path);
    return true;
}

bool source_check(struct file_source *source, size_t index)
{
    const struct file_context *context = &source->context;
    const char *path = context->options->paths[index];

    if (is_fifo(path)) {
        /* Opening and closing a FIFO would break the writer's pipe. */
        source->size = SIZE_UNKNOWN;
        if (access(path, R_OK) != 0)
            return problem_errno(context->problem, path);
    } else {
        const bool opened = open_file(source, path) && check_text(source);

        close_file(source);
        if (!opened)
            return false;
    }
    if (context->options->size_max > 0 && source->size != SIZE_UNKNOWN &&
        source->size > context->options->size_max)
        return problem_set(context->problem, "%s: %s", path,
                           result_describe(RESULT_TOO_LARGE)->message);
    if (source->size == SIZE_UNKNOWN || source->total_size == SIZE_UNKNOWN)
        source->total_size = SIZE_UNKNOWN;
    else
        source->total_size += source->size;
    return !context->settings->batch || check_name(source, index);
}

static enum source_status source_next(void *context, struct file_info *file)
{
    struct file_source *source = context;
    const struct file_options *options = source->context.options;

    if (source->next == options->count)
        return SOURCE_EXHAUSTED;
    const size_t index = source->next++;

    if (!open_file(source, options->paths[index]))
        return SOURCE_FAILED;
    const bool keeps_history =
        options->may_rewind && source->size == SIZE_UNKNOWN;

    if (keeps_history)
        source->history = malloc(SOURCE_HISTORY);
    if (index == 0 && options->unlink_sent)
        source->sent = calloc(options->count, sizeof *source->sent);
    if ((keeps_history && source->history == NULL) ||
        (options->unlink_sent && source->sent == NULL)) {
        problem_errno(source->context.problem, source->path);
        return SOURCE_FAILED;
    }
    *file = (struct file_info){
        .name = name_to_send(options, index),
        .size = source->size,
        .mtime = source->opened.st_mtime,
        .mode = options->hides_mode ? 0 : source->opened.st_mode};
    return SOURCE_OPENED;
}

/*
 * Returns whether the file still starts with the bytes that were read, which
 * means that at most it has grown.
 */
static bool holds_what_was_read(const struct file_source *source,
                                const struct stat *now)
{
    uint32_t crc = 0;

    return now->st_size >= source->opened.st_size &&
           file_crc(source->fd, source->start, source->read_length, &crc) &&
           crc == source->read_crc;
}

/*
 * Fails if the file has changed while it was sent. In a batch the header has
 * announced the size, so any change is an error. Otherwise the file may grow.
 */
static bool check_unchanged(struct file_source *source, bool at_end)
{
    struct problem *problem = source->context.problem;
    const bool batch = source->context.settings->batch;
    struct stat now = source->opened;

    if (source->size == SIZE_UNKNOWN)
        return true;
    if (at_end && fstat(source->fd, &now) != 0)
        return problem_errno(problem, source->path);
    const bool as_promised = now.st_size == source->opened.st_size &&
                             (source->ended ? source->produced == source->size
                                            : source->produced <= source->size);

    if (batch ? !as_promised : now.st_size < source->opened.st_size)
        return problem_set(problem, "%s: its size changed while it was sent",
                           source->path);
    if (!file_is_unchanged(&source->opened, &now) &&
        (batch || !holds_what_was_read(source, &now)))
        return problem_set(problem, "%s: it was rewritten while it was sent",
                           source->path);
    /* Anything that was appended after the last read has not been sent. */
    if (!batch)
        now.st_size = source->start + (off_t)source->read_length;
    if (at_end && source->sent != NULL)
        source->sent[source->next - 1] = now;
    return true;
}

static bool source_read(void *context, uint8_t *bytes, size_t wanted,
                        size_t *got)
{
    struct file_source *source = context;

    for (*got = 0; source->history != NULL && *got < wanted &&
                   source->position < source->furthest;
         source->position++)
        bytes[(*got)++] = source->history[source->position % SOURCE_HISTORY];
    while (*got < wanted) {
        const size_t held = source->buffer_end - source->buffer_start;
        const size_t length = least(held, wanted - *got);

        memcpy(bytes + *got, source->buffer + source->buffer_start, length);
        for (size_t i = 0; source->history != NULL && i < length; i++)
            source->history[(source->position + i) % SOURCE_HISTORY] =
                bytes[*got + i];
        source->furthest = source->position += length;
        source->buffer_start += length;
        *got += length;
        if (held == 0 && source->ended)
            break;
        if (held == 0 && !refill(source))
            return false;
    }
    return check_unchanged(source, *got < wanted);
}

static bool source_read_some(void *context, uint8_t *bytes, size_t wanted,
                             size_t *got, bool *ended)
{
    struct file_source *source = context;
    const bool is_pipe = !S_ISREG(source->opened.st_mode);
    bool is_ready = true;

    if (is_pipe && source->buffer_start == source->buffer_end) {
        source->idle_since =
            source->idle_since > 0 ? source->idle_since : clock_now();
        if (!file_poll(&source->context, source->fd, source->path,
                       source->idle_since, &is_ready) ||
            (is_ready && !refill(source)))
            return false;
    }
    if (is_pipe && !source->ended)
        wanted = least(wanted, source->buffer_end - source->buffer_start);
    if (!source_read(source, bytes, wanted, got))
        return false;
    source->idle_since = *got > 0 ? 0 : source->idle_since;
    *ended = *got < wanted;
    return true;
}

/*
 * Moves to `position`. For text it moves to the start instead, because the
 * conversion has to be redone. A pipe can go back only within its history.
 */
static bool go_back(struct file_source *source, uint64_t position)
{
    const uint64_t from = source->context.options->text ? 0 : position;

    if (source->history != NULL) {
        source->position = position;
        if (source->furthest - position <= SOURCE_HISTORY)
            return true;
        return problem_set(source->context.problem,
                           "%s: the receiver asks for data too far back for a "
                           "pipe; send a regular file",
                           source->path);
    }
    start_over(source);
    source->position = source->furthest = source->produced = from;
    if (lseek(source->fd, source->start + (off_t)from, SEEK_SET) >= 0)
        return true;
    return problem_errno(source->context.problem, source->path);
}

static bool source_seek(void *context, uint64_t position)
{
    struct file_source *source = context;
    const bool jumps =
        source->history == NULL && !source->context.options->text;
    uint8_t skipped[1024];
    size_t got = 1;

    if ((position < source->position ||
         (jumps && position != source->position)) &&
        !go_back(source, position))
        return false;
    while (source->position < position && got > 0)
        if (!source_read(source, skipped,
                         least(position - source->position, sizeof skipped),
                         &got))
            return false;
    if (source->position == position)
        return true;
    return problem_set(source->context.problem,
                       "%s: the receiver asks for data beyond its end",
                       source->path);
}

void source_note_skipped(struct file_source *source)
{
    if (source->sent != NULL)
        source->sent[source->next - 1] = (struct stat){0};
}

bool source_unlink(const struct file_source *source, size_t index)
{
    const char *path = source->context.options->paths[index];
    struct problem *problem = source->context.problem;
    struct stat now;

    if (file_is_standard(path) || source->sent[index].st_mode == 0)
        return true;
    if (stat(path, &now) != 0)
        return problem_errno(problem, path);
    if (!file_is_unchanged(&source->sent[index], &now))
        return problem_set(problem,
                           "%s: not deleted, as it may hold more than was sent",
                           path);
    if (unlink(path) != 0)
        return problem_errno(problem, path);
    return true;
}

struct source source_init(struct file_source *source,
                          const struct file_context *context)
{
    *source = (struct file_source){.context = *context, .fd = -1};
    return (struct source){.context = source,
                           .next = source_next,
                           .read = source_read,
                           .read_some = source_read_some,
                           .seek = source_seek};
}
