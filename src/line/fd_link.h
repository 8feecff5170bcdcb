/* Presents a pair of file descriptors to the core as a struct link. */
#ifndef LINE_FD_LINK_H
#define LINE_FD_LINK_H

#include "core/link.h"
#include "problem.h"

struct fd_link {
    const char *name;
    int in, out;
    /* We opened the descriptor ourselves, so it is already non-blocking. */
    bool ours;
    /* The most recent bytes to move were written, and not read. */
    bool wrote_last;
    /* When a call returns LINK_FAILED, the reason is stored here. */
    struct problem *problem;
};

struct link fd_link(struct fd_link *fds);
/* Implements link.close_output for a socket that we opened ourselves. */
bool fd_link_close_output(void *context);

#endif
