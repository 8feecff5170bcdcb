/* The clock, select() with a deadline, and the signals that end a wait. */
#ifndef LINE_WAIT_H
#define LINE_WAIT_H

#include <stdbool.h>

#include "core/link.h"

enum {
    NO_FD = -1
};

micros clock_now(void);

/* With NO_FD it only sleeps. The first signal gives one LINK_INTERRUPTED. */
enum link_status wait_for(int fd, bool writing, micros deadline);
/* The same, until `in` can be read or `out` written. */
enum link_status wait_for_either(int in, int out, micros deadline);
/* Returns false if a signal ends it. */
bool sleep_for(micros span);
/* tcdrain, which can hang under flow control, with a bound: then EINTR. */
bool drain_within(int fd, micros span);
/* Opens a FIFO to read. Gives EINTR at a signal, or if no writer comes. */
int open_within(const char *path, micros span);

bool signals_catch(void);
/* The signal that asked us to stop, or 0. */
int signal_caught(void);
/* Dies by that signal, if there is one. */
void signal_resume(void);

#endif
