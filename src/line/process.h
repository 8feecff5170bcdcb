/* Finds the processes that have a port open. Only Linux's /proc shows them. */
#ifndef LINE_PROCESS_H
#define LINE_PROCESS_H

#include <stdbool.h>
#include <sys/types.h>

struct process {
    long pid;
    char name[32];
};

enum process_role {
    /* The process has the port open for reading, and is not our ancestor. */
    PROCESS_READS,
    /* The process holds a flock() on the port. */
    PROCESS_LOCKS,
    /* The process has the port open, for reading or for writing. */
    PROCESS_HOLDS
};

/*
 * Finds another process that uses the port in the given role. Returns false if
 * the system shows no such process.
 */
bool process_find(dev_t port, enum process_role role, struct process *found);
/*
 * Looks up a process by its id. Returns false if the system does not show it.
 */
bool process_describe(long pid, struct process *found);

#endif
