/*
 * Manages the files that a job's steps read and write. One source and one sink
 * serve all the steps in turn.
 */
#ifndef JOB_FILES_H
#define JOB_FILES_H

#include "file/sink.h"
#include "file/source.h"
#include "job/step.h"
#include "report/console.h"

struct job_files {
    struct console *console;
    struct problem *problem;
    /* Some files could not be read, and were left out of the transfer. */
    bool skipped;
    struct file_source source;
    struct file_sink sink;
    /* The sink is open for this step. It is NULL until the sink is opened. */
    const struct step *sink_step;
};

void job_files_init(struct job_files *files, struct console *console,
                    struct problem *problem);
/*
 * Checks the files of steps[index] before the line is opened. Unreadable files
 * are removed from the step if its options allow them to be skipped.
 */
bool job_files_check(struct job_files *files, struct step *steps, size_t index);
/* Returns the path of the open part file, or "" if there is none. */
const char *job_files_part_path(const struct job_files *files);
/* Sets up the source or the sink in `tools` for a step that is about to run. */
bool job_files_open(struct job_files *files, const struct step *step,
                    struct step_tools *tools);
/*
 * Returns whether the step has more files to send. sx accepts several files,
 * and sends each in a separate XMODEM transfer.
 */
bool job_files_remain(const struct job_files *files, const struct step *step);
/*
 * Closes the source, and deletes the files that were sent if the step asks for
 * that. Call it only after a step that succeeded, apart from any skipped files.
 */
void job_files_finish(struct job_files *files, const struct step *step);
/*
 * Closes all the files. If an unfinished receive has left a part file, prints
 * its path and returns it; otherwise returns NULL.
 */
const char *job_files_close(struct job_files *files);

#endif
