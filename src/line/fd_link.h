/* A pair of descriptors, as a link. */
#ifndef LINE_FD_LINK_H
#define LINE_FD_LINK_H

#include "core/link.h"
#include "problem.h"

struct fd_link {
    const char *name;
    int in, out;
    bool ours; /* we opened it, without blocking */
    bool wrote_last;
    struct problem *problem; /* describes a LINK_FAILED */
};

struct link fd_link(struct fd_link *fds);
/* This serves as link.close_output, if the descriptors are a socket of ours. */
bool fd_link_close_output(void *context);

#endif
