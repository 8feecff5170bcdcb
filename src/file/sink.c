/*
 * Implements the core's struct sink on the file system. It opens a target for
 * each file received, strips padding, converts text, and lets ZMODEM resume.
 */
#include "file/sink.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    CHUNK = 1024
};

static bool convert(struct file_sink *sink, const uint8_t *bytes, size_t length)
{
    uint8_t decoded[CHUNK + 1];

    if (!sink->context.options->text)
        return target_write(&sink->target, bytes, length);
    for (size_t done = 0; done < length; done += CHUNK) {
        const size_t made = text_decode(&sink->text, bytes + done,
                                        least(length - done, CHUNK), decoded);

        if (sink->text.error != NULL)
            return problem_set(sink->context.problem, "%s: %s",
                               sink->target.path, sink->text.error);
        if (!target_write(&sink->target, decoded, made))
            return false;
    }
    return true;
}

static bool release_pads(struct file_sink *sink)
{
    uint8_t pads[CHUNK];

    while (sink->held_pads > 0) {
        const size_t length = least(sink->held_pads, sizeof pads);

        memset(pads, sink->context.settings->pad, length);
        sink->held_pads -= length;
        if (!convert(sink, pads, length))
            return false;
    }
    return true;
}

static bool release_text(struct file_sink *sink)
{
    uint8_t last = 0;

    return target_write(&sink->target, &last,
                        text_decode_end(&sink->text, &last));
}

/*
 * Returns whether an existing file is still in the way. Such a file may be
 * replaced only by resuming from it, which has not happened yet.
 */
static bool must_resume(const struct file_sink *sink)
{
    return sink->context.options->collision == COLLISION_REFUSE &&
           sink->target.old.st_mode != 0 && !sink->target.may_replace;
}

static bool check_resumed(const struct file_sink *sink)
{
    if (must_resume(sink))
        return problem_set(sink->context.problem,
                           "%s: exists, and was not shown to be the start of "
                           "this file%s",
                           sink->target.path,
                           sink->context.options->force_hint);
    return true;
}

static bool sink_write(void *context, const uint8_t *bytes, size_t length)
{
    struct file_sink *sink = context;
    size_t data = length;

    if (!check_resumed(sink))
        return false;
    while (sink->strip && data > 0 &&
           bytes[data - 1] == sink->context.settings->pad)
        data--;
    if (data > 0 && !(release_pads(sink) && convert(sink, bytes, data)))
        return false;
    sink->held_pads += length - data;
    sink->stored.ends_in_padding =
        !sink->strip && !sink->context.options->text && length > 0 &&
        bytes[length - 1] == sink->context.settings->pad;
    return true;
}

/*
 * Changes a name that is all capitals to lower case, since CP/M and DOS have
 * only capitals. A sender that gives a Unix mode chose its capitals
 * deliberately, so its names are kept.
 */
static void lower_case(char *name, const struct file_info *file)
{
    /* In a double-byte name, a capital may be half of some other character. */
    for (const char *at = name; *at != '\0'; at++)
        if (S_ISREG(file->mode) || islower((unsigned char)*at) ||
            (*at & 0x80) != 0)
            return;
    for (; *name != '\0'; name++)
        *name = (char)tolower((unsigned char)*name);
}

static bool was_stored_by_batch(const struct file_sink *sink,
                                const struct stat *file)
{
    for (size_t i = 0; i < sink->batch_file_count; i++)
        if (sink->batch_files[i].device == file->st_dev &&
            sink->batch_files[i].inode == file->st_ino)
            return true;
    return false;
}

static enum sink_status open_in_batch(struct file_sink *sink,
                                      const struct file_info *file)
{
    const struct file_options *options = sink->context.options;
    struct target *target = &sink->target;
    struct identity *files = realloc(
        sink->batch_files, (sink->batch_file_count + 1) * sizeof *files);

    if (files == NULL) {
        problem_errno(sink->context.problem, file->name);
        return SINK_FAILED;
    }
    sink->batch_files = files;
    const bool opened = options->discard
                            ? target_open_named(target, "/dev/null")
                            : target_open_in(target, options->directory, file);

    /* No option lets a batch replace a file that the same batch has stored. */
    if ((opened ? target->may_replace : target->declined) &&
        target->old.st_mode != 0 && was_stored_by_batch(sink, &target->old)) {
        problem_set(sink->context.problem,
                    "%s: a second file of this name came in the same "
                    "batch, and would replace the first",
                    target->path);
        return opened ? SINK_FAILED : SINK_DECLINED;
    }
    if (opened)
        return SINK_OPENED;
    return target->declined ? SINK_DECLINED : SINK_FAILED;
}

static enum sink_status sink_open(void *context, const struct file_info *file)
{
    struct file_sink *sink = context;
    const struct file_options *options = sink->context.options;
    struct file_info local = *file;
    char name[FILE_NAME_SIZE] = "";

    sink->stored = (struct stored){0};
    sink->size = file->size;
    /* CP/M knows sizes only in whole records, so such a size may be inexact. */
    sink->text = (struct cpm_text){.exact = file->size != SIZE_UNKNOWN &&
                                            file->size % CPM_RECORD != 0};
    /* If the size is known, trailing pad bytes are part of the data. */
    sink->strip = options->strip && file->size == SIZE_UNKNOWN;
    if (file->name == NULL)
        return SINK_OPENED; /* sink_check() has opened the file already. */
    resume_close(&sink->resume);
    sink->resume = (struct resume){.found = {.fd = -1}};
    (void)snprintf(name, sizeof name, "%s", file->name);
    local.name = name;
    if (options->lower_case && !file->came_by_zmodem)
        lower_case(name, file);
    return open_in_batch(sink, &local);
}

static bool sink_commit(void *context)
{
    struct file_sink *sink = context;
    struct target *target = &sink->target;

    sink->held_pads = 0;
    if (!check_resumed(sink) || !release_text(sink) || !target_commit(target))
        return false;
    if (sink->batch_files != NULL)
        sink->batch_files[sink->batch_file_count++] =
            (struct identity){target->old.st_dev, target->old.st_ino};
    sink->stored.path = target->path;
    sink->stored.size = target->written;
    sink->stored.bytes_after_eof_mark = sink->text.bytes_after_eof_mark;
    return true;
}

static uint64_t sink_next_resume_candidate(void *context, uint32_t *crc)
{
    struct file_sink *sink = context;
    const struct file_options *options = sink->context.options;

    /*
     * With text conversion or appending, a part file is not a copy of the start
     * of the sender's file.
     */
    if (options->text || options->collision == COLLISION_APPEND)
        return 0;
    /* No part file helps while the file under the final name is in the way. */
    if (must_resume(sink))
        resume_skip_parts(&sink->resume);
    /* Resuming consumes a file, so this batch's own files are passed over. */
    while (resume_find(&sink->resume, &sink->target, sink->size, crc))
        if (!was_stored_by_batch(sink, &sink->resume.info))
            return sink->resume.length;
    return 0;
}

static bool sink_resume(void *context, uint64_t *position)
{
    struct file_sink *sink = context;
    const bool taken = resume_take(&sink->resume, &sink->target, sink->size);

    *position = sink->target.written;
    return taken;
}

static bool sink_may_store(void *context)
{
    struct file_sink *sink = context;

    if (check_resumed(sink))
        return true;
    resume_close(&sink->resume);
    (void)target_abandon(&sink->target); /* The part file is still empty. */
    return false;
}

static bool sink_replaces_contents(void *context)
{
    const struct file_sink *sink = context;

    return target_replaces_contents(&sink->target);
}

void sink_init(struct file_sink *sink, const struct file_context *context)
{
    *sink = (struct file_sink){
        .context = *context,
        .target = {.context = &sink->context, .part = {.fd = -1}},
        .resume = {.found = {.fd = -1}}};
}

struct sink sink_interface(struct file_sink *sink)
{
    return (struct sink){.context = sink,
                         .open = sink_open,
                         .write = sink_write,
                         .commit = sink_commit,
                         .next_resume_candidate = sink_next_resume_candidate,
                         .resume = sink_resume,
                         .may_store = sink_may_store,
                         .replaces_contents = sink_replaces_contents};
}

bool sink_check(struct file_sink *sink)
{
    const struct file_options *options = sink->context.options;
    const char *folder = options->directory == NULL ? "." : options->directory;
    struct stat info;

    if (!sink->context.settings->batch)
        return target_open_named(
            &sink->target, options->discard ? "/dev/null" : options->paths[0]);
    if (stat(folder, &info) == 0) {
        errno = ENOTDIR;
        if (S_ISDIR(info.st_mode) &&
            (options->discard || access(folder, W_OK | X_OK) == 0))
            return true;
    }
    return problem_errno(sink->context.problem, folder);
}

const char *sink_close(struct file_sink *sink)
{
    /* The problem that ended the transfer is reported, and not a later one. */
    const struct problem first = *sink->context.problem;

    if (sink->target.part.fd >= 0 && !sink->target.may_block &&
        release_pads(sink))
        (void)release_text(sink);
    resume_close(&sink->resume);
    free(sink->batch_files);
    sink->batch_files = NULL;
    const char *part = target_abandon(&sink->target);

    *sink->context.problem = first;
    return part;
}
