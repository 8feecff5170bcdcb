/* Opens the file for --trace, unless writing it would do harm. */
#include "job/files.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "file/file.h"
#include "report/trace.h"

static bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;

    return strcmp(a, b) == 0 ||
           (stat(a, &first) == 0 && stat(b, &second) == 0 &&
            file_is_same(&first, &second));
}

static bool is_in_use(const struct plan *plan, const char *part)
{
    for (size_t s = 0; s < plan->step_count; s++)
        for (size_t i = 0; i < plan->steps[s].files.count; i++)
            if (same_file(plan->trace, plan->steps[s].files.paths[i]))
                return true;
    return same_file(plan->trace, part) ||
           (plan->script != NULL && same_file(plan->trace, plan->script)) ||
           (plan->line.name != NULL && same_file(plan->trace, plan->line.name));
}

/* In "send -y --trace a b", a may be meant to be sent, not overwritten. */
static bool may_be_file_to_send(const struct plan *plan)
{
    bool batch = false;
    struct stat info;

    for (size_t s = 0; s < plan->step_count; s++)
        batch |= step_is_send(&plan->steps[s]) && plan->steps[s].settings.batch;
    if (!batch || stat(plan->trace, &info) != 0 || !S_ISREG(info.st_mode) ||
        info.st_size == 0 || file_names_descriptor(plan->trace))
        return false;
    FILE *file = fopen(plan->trace, "r");
    const bool is_trace = file != NULL && trace_recognize(file);

    if (file != NULL)
        (void)fclose(file);
    return !is_trace;
}

/* The standard descriptor that is open on this file already, or -1. */
static int find_standard(const char *path)
{
    struct stat named;
    struct stat held;

    if (file_is_standard(path))
        return STDERR_FILENO;
    for (int fd = STDERR_FILENO; fd >= STDOUT_FILENO; fd--)
        if (stat(path, &named) == 0 && fstat(fd, &held) == 0 &&
            file_is_same(&named, &held))
            return fd;
    return -1;
}

static bool carries_data(const struct plan *plan, int fd)
{
    for (size_t s = 0; s < plan->step_count && fd == STDOUT_FILENO; s++)
        if (plan->steps[s].type->flow == FLOW_IN &&
            plan->steps[s].files.count > 0 &&
            file_is_standard(plan->steps[s].files.paths[0]))
            return true;
    return false;
}

FILE *trace_file_open(const struct plan *plan, const char *part,
                      struct problem *problem)
{
    const char *path = plan->trace;
    const int standard = find_standard(path);

    if (carries_data(plan, standard) ||
        (!file_is_standard(path) && path[0] != '\0' && is_in_use(plan, part))) {
        problem_misuse(problem, "%s: the trace needs a file of its own", path);
        return NULL;
    }
    if (standard < 0 && may_be_file_to_send(plan)) {
        problem_misuse(problem,
                       "%s: exists and is not a trace, so it is left alone; "
                       "--trace takes the name of a log first",
                       path);
        return NULL;
    }
    /* The file behind a descriptor is the shell's, perhaps opened with >>. */
    const int mode = file_names_descriptor(path) ? O_APPEND : O_CREAT | O_TRUNC;
    const int fd = standard >= 0 ? dup(standard)
                                 : open(path, O_WRONLY | O_NOCTTY | mode, 0666);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w");

    if (file == NULL)
        problem_errno(problem, path);
    return file;
}
