/*
 * Provides the clock, waits that have a deadline, and the handling of the
 * signals that end a wait early.
 */
#ifndef LINE_WAIT_H
#define LINE_WAIT_H

#include <stdbool.h>

#include "core/link.h"

enum {
    NO_FD = -1
};

micros clock_now(void);

/*
 * Waits until `fd` can be read, or written if `writing` is set. With NO_FD it
 * only sleeps. The first signal that asks us to stop makes one wait return
 * LINK_INTERRUPTED; later waits work as usual, so that a cancel can be sent.
 */
enum link_status wait_for(int fd, bool writing, micros deadline);
/* Waits as wait_for() does, until `in` can be read or `out` can be written. */
enum link_status wait_for_either(int in, int out, micros deadline);
/* Sleeps for `span`. Returns false if a signal ends the sleep early. */
bool sleep_for(micros span);
/*
 * Calls tcdrain(), which can hang under flow control, with a timeout of `span`.
 * Returns false with errno set to EINTR if the timeout expires, or if the
 * output has still not drained shortly after a signal.
 */
bool drain_within(int fd, micros span);
/*
 * Opens a FIFO for reading. Returns -1 with errno set to EINTR if a signal
 * arrives, or if no writer opens the FIFO within `span`.
 */
int open_within(const char *path, micros span);

/* Installs the signal handlers. Returns false if that fails. */
bool signals_catch(void);
/* Returns the signal that asked us to stop, or 0 if none has arrived. */
int signal_caught(void);
/* If a signal was caught, raises it again so that it ends the program. */
void signal_reraise(void);

#endif
