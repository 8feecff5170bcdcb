#include "job/trace_file.h"

#include <string.h>
#include <unistd.h>

#include "file/file.h"

static bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;

    return strcmp(a, b) == 0 ||
           (stat(a, &first) == 0 && stat(b, &second) == 0 &&
            first.st_dev == second.st_dev && first.st_ino == second.st_ino);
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

/*
 * With -y, a forgotten name for the trace would make it take the first file's.
 */
static bool may_be_file_to_send(const struct plan *plan)
{
    bool batch = false;
    struct stat info;

    for (size_t s = 0; s < plan->step_count; s++)
        batch |=
            plan->steps[s].kind == STEP_SEND && plan->steps[s].settings.batch;
    if (!batch || stat(plan->trace, &info) != 0 || !S_ISREG(info.st_mode) ||
        info.st_size == 0 || file_names_descriptor(plan->trace))
        return false;
    FILE *file = fopen(plan->trace, "r");
    const bool is_trace = file != NULL && trace_recognize(file);

    if (file != NULL)
        (void)fclose(file);
    return !is_trace;
}

FILE *trace_file_open(const struct plan *plan, const struct line *line,
                      const char *part, struct problem *problem)
{
    const char *path = plan->trace;

    if (!file_is_standard(path) && path[0] != '\0' && is_in_use(plan, part)) {
        problem_misuse(problem, "%s: the trace needs a file of its own", path);
        return NULL;
    }
    if (!file_is_standard(path) && may_be_file_to_send(plan)) {
        problem_misuse(problem,
                       "%s: exists and is not a trace, so it is left alone; "
                       "--trace takes the name of a log first",
                       path);
        return NULL;
    }
    FILE *file = file_is_standard(path) ? fdopen(dup(STDERR_FILENO), "w")
                                        : fopen(path, "w");

    if (file == NULL) {
        problem_errno(problem, path);
    } else if (line_shares(line, fileno(file))) {
        (void)fclose(file);
        problem_misuse(problem, "%s: the trace would go down the line", path);
        return NULL;
    }
    return file;
}
