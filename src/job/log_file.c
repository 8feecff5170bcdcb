/*
 * Opens the file of --trace or --json, after checking for the common mistakes
 * that would overwrite another file or send the log down the line.
 */
#include "job/log_file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "file/file.h"
#include "line/line.h"

static bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;

    return b != NULL && (strcmp(a, b) == 0 ||
                         (stat(a, &first) == 0 && stat(b, &second) == 0 &&
                          file_is_same(&first, &second)));
}

/* Returns whether the job uses the log's file for anything else. */
static bool is_in_use(const struct plan *plan,
                      const struct log_request *request)
{
    const char *path = request->path;

    for (size_t s = 0; s < plan->step_count; s++)
        for (size_t i = 0; i < plan->steps[s].files.count; i++)
            if (same_file(path, plan->steps[s].files.paths[i]))
                return true;
    return same_file(path, request->part) ||
           same_file(path, request->other_log) ||
           same_file(path, plan->script) || same_file(path, plan->line.name);
}

static bool begins_with(const char *path, const char *signature)
{
    char bytes[64];
    const size_t length = least(strlen(signature), sizeof bytes);
    const int fd = open(path, O_RDONLY | O_NOCTTY);

    if (fd < 0)
        return false;
    const bool begins = read(fd, bytes, length) == (ssize_t)length &&
                        memcmp(bytes, signature, length) == 0;

    (void)close(fd);
    return begins;
}

/*
 * Returns whether the log's path may really be a file that the user meant to
 * send. In "send -y --trace a b", the user may have meant to send both a and b,
 * so a is overwritten only if it is empty or is an earlier log.
 */
static bool may_be_file_to_send(const struct plan *plan,
                                const struct log_request *request)
{
    bool batch = request->plan_is_partial;
    struct stat info;

    for (size_t s = 0; s < plan->step_count; s++)
        batch |= step_is_send(&plan->steps[s]) && plan->steps[s].settings.batch;
    return batch && stat(request->path, &info) == 0 && S_ISREG(info.st_mode) &&
           info.st_size > 0 && !file_names_descriptor(request->path) &&
           !begins_with(request->path, request->signature);
}

/*
 * Returns the descriptor that "-" stands for, or that of standard output or
 * error if it is already open on the log's file. Otherwise returns -1.
 */
static int find_standard_fd(const struct log_request *request)
{
    const char *path = request->path;
    struct stat named;
    struct stat held;

    if (file_is_standard(path))
        return request->dash_fd;
    for (int fd = STDERR_FILENO; fd >= STDOUT_FILENO; fd--)
        if (stat(path, &named) == 0 && fstat(fd, &held) == 0 &&
            file_is_same(&named, &held))
            return fd;
    return -1;
}

/* Returns whether `fd` is standard output and a step writes its file there. */
static bool carries_received_data(const struct plan *plan, int fd)
{
    for (size_t s = 0; s < plan->step_count && fd == STDOUT_FILENO; s++)
        if (plan->steps[s].type->flow == FLOW_IN &&
            plan->steps[s].files.count > 0 &&
            file_is_standard(plan->steps[s].files.paths[0]))
            return true;
    return false;
}

static int open_path(const struct log_request *request)
{
    /*
     * A name such as /dev/fd/3 refers to a file that the shell has opened,
     * perhaps with >>, so that file is not truncated.
     */
    const int mode =
        file_names_descriptor(request->path) ? O_APPEND : O_CREAT | O_TRUNC;

    return open(request->path,
                O_WRONLY | O_NOCTTY | mode |
                    (request->never_blocks ? O_NONBLOCK : 0),
                0666);
}

bool log_file_open(const struct plan *plan, const struct log_request *request,
                   int *fd, struct problem *problem)
{
    const char *path = request->path;
    const int standard_fd = find_standard_fd(request);
    struct stat info;

    if (carries_received_data(plan, standard_fd) ||
        (!file_is_standard(path) && path[0] != '\0' &&
         is_in_use(plan, request)))
        return problem_misuse(problem, "%s: the %s needs a file of its own",
                              path, request->noun);
    if (standard_fd < 0 && may_be_file_to_send(plan, request))
        return problem_misuse(
            problem,
            "%s: exists and is not a %s, so it is left alone; "
            "%s takes the name of a log first",
            path, request->noun, request->option);
    *fd = standard_fd >= 0 ? dup(standard_fd) : open_path(request);
    if (*fd < 0 && errno == ENXIO && request->never_blocks &&
        stat(path, &info) == 0 && S_ISFIFO(info.st_mode))
        return true;
    if (*fd < 0)
        return problem_errno(problem, path);
    if (!line_will_share(&plan->line, *fd))
        return true;
    (void)close(*fd);
    return problem_misuse(problem, "%s: the %s would go down the line", path,
                          request->noun);
}
