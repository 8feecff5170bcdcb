/* Opens and starts the logs of --trace and --json, and ends the JSON log. */
#include "job/logs.h"

#include <unistd.h>

#include "job/log_file.h"
#include "line/wait.h"

enum {
    /*
     * When a signal kills a program, a shell reports this status plus the
     * signal's number.
     */
    STATUS_SIGNALLED = 128
};

bool logs_open_json(struct logs *logs, const struct plan *plan,
                    bool plan_is_partial, struct report *report)
{
    const struct log_request request = {.path = plan->json,
                                        .option = "--json",
                                        .noun = "JSON log",
                                        .dash_fd = STDOUT_FILENO,
                                        .signature = JSON_START,
                                        .never_blocks = true,
                                        .other_log = plan->trace,
                                        .plan_is_partial = plan_is_partial};
    int fd = -1;

    if (plan->json == NULL)
        return true;
    if (!log_file_open(plan, &request, &fd, report->problem))
        return false;
    logs->has_json = true;
    json_start(&logs->json, json_file_start(&logs->json_file, plan->json, fd),
               plan->line.name);
    report_use_json(report, &logs->json);
    return true;
}

bool logs_open_trace(struct logs *logs, const struct plan *plan,
                     const char *part, struct problem *problem)
{
    const struct log_request request = {.path = plan->trace,
                                        .option = "--trace",
                                        .noun = "trace",
                                        .dash_fd = STDERR_FILENO,
                                        .signature = TRACE_HEADING,
                                        .other_log = plan->json,
                                        .part = part};
    int fd = -1;

    if (plan->trace == NULL)
        return true;
    if (!log_file_open(plan, &request, &fd, problem))
        return false;
    logs->trace_file = fdopen(fd, "w");
    return logs->trace_file != NULL || problem_errno(problem, plan->trace);
}

bool logs_start_trace(struct logs *logs, const struct line *line,
                      struct problem *problem)
{
    if ((logs->trace_file != NULL &&
         line_shares(line, fileno(logs->trace_file))) ||
        (logs->has_json && logs->json_file.fd >= 0 &&
         line_shares(line, logs->json_file.fd)))
        return problem_misuse(problem, "%s: the log would go down the line",
                              line->name);
    if (logs->trace_file != NULL)
        trace_start(&logs->trace, logs->trace_file, clock_now());
    return true;
}

bool logs_end_json(struct logs *logs, enum result result, const char *part,
                   micros timeout)
{
    const int signal_number = signal_caught();
    const struct result_row *row =
        result_describe(signal_number != 0 ? RESULT_INTERRUPTED : result);

    if (!logs->has_json)
        return true;
    json_end(&logs->json,
             signal_number != 0 ? STATUS_SIGNALLED + signal_number
                                : (int)row->status,
             row->reason, part);
    return json_file_finish(&logs->json_file, timeout);
}
