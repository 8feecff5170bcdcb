/* The files of a job's steps. */
#ifndef JOB_FILES_H
#define JOB_FILES_H

#include "file/sink.h"
#include "file/source.h"
#include "job/step.h"
#include "report/console.h"

struct job_files {
    struct console *console;
    struct problem *problem;
    bool skipped; /* some files were unreadable, and were left out */
    struct file_source source;
    struct file_sink sink;
    const struct step *sink_step; /* that the sink is open for, or NULL */
};

void job_files_init(struct job_files *files, struct console *console,
                    struct problem *problem);
/* Checks a step's files before the line is opened, and drops any to skip. */
bool job_files_check(struct job_files *files, struct step *steps, size_t index);
/* The part file that is open, or an empty name. */
const char *job_files_part(const struct job_files *files);
bool job_files_open(struct job_files *files, const struct step *step,
                    struct step_tools *tools);
/* Whether a send step has files left, as sx sends them one transfer each. */
bool job_files_remain(const struct job_files *files, const struct step *step);
/* After a step that has succeeded, but for any skips. */
void job_files_finish(struct job_files *files, const struct step *step);
/* Says where the data of an unfinished receive is, and returns that or NULL. */
const char *job_files_close(struct job_files *files);

#endif
