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
    /* It has the port open for reading, and is not one of our ancestors. */
    PROCESS_READS,
    /* It holds a flock on the port. */
    PROCESS_LOCKS,
    /* It has the port open in any way. */
    PROCESS_HOLDS
};

/* Each of these returns false if the system does not show such a process. */
bool process_find(dev_t port, enum process_role role, struct process *found);
bool process_describe(long pid, struct process *found);

#endif
