/*
 * Checks, opens and closes the files of each step, using the source and the
 * sink in src/file.
 */
#include "job/files.h"

#include <string.h>

static struct file_context context_for(const struct job_files *files,
                                       const struct step *step)
{
    return (struct file_context){.options = &step->files,
                                 .settings = &step->settings,
                                 .problem = files->problem};
}

void job_files_init(struct job_files *files, struct console *console,
                    struct problem *problem)
{
    files->console = console;
    files->problem = problem;
    files->source.fd = -1;
}

/*
 * Checks each file that the step is to send, and records their total size. With
 * skip_unreadable, a file that fails the check is reported and removed from the
 * list, unless that would leave no file to send.
 */
static bool check_sources(struct job_files *files, struct step *step)
{
    const struct file_context context = context_for(files, step);
    struct file_options *options = &step->files;
    size_t usable = 0;

    source_init(&files->source, &context);
    for (size_t i = 0; i < options->count; i++) {
        options->paths[usable] = options->paths[i];
        if (source_check(&files->source, usable)) {
            usable++;
        } else if (options->skip_unreadable &&
                   (usable > 0 || i + 1 < options->count)) {
            console_say(files->console, "%s", files->problem->text);
            files->skipped = true;
        } else {
            return false;
        }
    }
    options->count = usable;
    step->total_size = files->source.total_size;
    return true;
}

static bool open_sink(struct job_files *files, const struct step *step)
{
    const struct file_context context = context_for(files, step);

    if (files->sink_step != NULL)
        (void)sink_close(&files->sink);
    sink_init(&files->sink, &context);
    files->sink_step = step;
    return sink_check(&files->sink);
}

/*
 * Returns whether steps[index] sends a file that an earlier step receives. Such
 * a file cannot be checked in advance, since it may not exist yet.
 */
static bool sends_what_is_received(const struct step *steps, size_t index)
{
    const struct file_options *sent = &steps[index].files;

    for (size_t s = 0; s < index; s++)
        for (size_t i = 0; steps[s].type->flow == FLOW_IN &&
                           steps[s].files.count == 1 && i < sent->count;
             i++)
            if (strcmp(steps[s].files.paths[0], sent->paths[i]) == 0)
                return true;
    return false;
}

/*
 * Checks that a step can write its output. The job's first output stays open,
 * and each later output is opened and closed again as a test. A later FIFO or
 * device is not tested, since closing a FIFO would give its reader an end of
 * file.
 */
static bool check_sink(struct job_files *files, const struct step *step)
{
    static struct file_sink trial;
    const struct file_context context = context_for(files, step);
    struct stat info;

    if (files->sink_step == NULL)
        return open_sink(files, step);
    if (step->files.count == 1 && stat(step->files.paths[0], &info) == 0 &&
        !S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode))
        return true;
    sink_init(&trial, &context);
    const bool usable = sink_check(&trial);

    (void)sink_close(&trial);
    return usable;
}

bool job_files_check(struct job_files *files, struct step *steps, size_t index)
{
    struct step *step = &steps[index];

    step->total_size = SIZE_UNKNOWN;
    if (step->type->flow == FLOW_IN)
        return check_sink(files, step);
    if (step->type->flow == FLOW_NONE || sends_what_is_received(steps, index))
        return true;
    const bool usable = check_sources(files, step);

    source_close(&files->source);
    return usable;
}

const char *job_files_part_path(const struct job_files *files)
{
    return files->sink.target.part.path;
}

bool job_files_open(struct job_files *files, const struct step *step,
                    struct step_tools *tools)
{
    const struct file_context context = context_for(files, step);

    source_close(&files->source);
    if (step->type->flow == FLOW_OUT)
        tools->source = source_init(&files->source, &context);
    if (step->type->flow != FLOW_IN)
        return true;
    tools->sink = sink_interface(&files->sink);
    return files->sink_step == step || open_sink(files, step);
}

bool job_files_remain(const struct job_files *files, const struct step *step)
{
    return step->type->flow == FLOW_OUT &&
           files->source.next < step->files.count;
}

void job_files_finish(struct job_files *files, const struct step *step)
{
    for (size_t i = 0; step->files.unlink_sent && i < step->files.count; i++)
        if (!source_unlink(&files->source, i))
            console_say(files->console, "%s", files->problem->text);
    source_close(&files->source);
}

const char *job_files_close(struct job_files *files)
{
    const char *part =
        files->sink_step != NULL ? sink_close(&files->sink) : NULL;

    source_close(&files->source);
    if (part != NULL)
        console_say(files->console, "what arrived is in %s", part);
    return part;
}
