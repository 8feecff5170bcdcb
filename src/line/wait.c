/*
 * Waits with select(), and catches the signals that ask the program to stop.
 * Calls that take no timeout, such as tcdrain() and open(), are interrupted by
 * a repeating SIGALRM.
 */
#include "line/wait.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/select.h>
#include <sys/time.h>
#include <termios.h>
#include <time.h>

/* SIGALRM interrupts a call that has no timeout of its own this often. */
#define TICK (200 * MILLISECOND)
/* Some systems refuse a timeout of years, so a long wait is split up. */
#define SELECT_MAX (3600 * SECOND)

enum {
    /* After a signal, a drain gets this many ticks to send the cancel. */
    TICKS_AFTER_SIGNAL = 5
};

static volatile sig_atomic_t caught;
static volatile sig_atomic_t signal_unreported;

static struct timeval to_timeval(micros span)
{
    return (struct timeval){.tv_sec = (time_t)(span / SECOND),
                            .tv_usec = (suseconds_t)(span % SECOND)};
}

static void on_timer(int number)
{
    (void)number;
}

/* Installs a handler without SA_RESTART, so that a blocked call returns. */
static bool set_handler(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler};

    return sigemptyset(&action.sa_mask) == 0 &&
           sigaction(number, &action, NULL) == 0;
}

/*
 * Interrupts blocking calls after `span`, and at every tick from then on. A
 * span of 0 stops the timer. Once a signal has been caught, the timer keeps
 * ticking whatever the span.
 */
static bool set_alarm(micros span)
{
    const micros first = caught != 0 ? TICK : span;
    const struct itimerval timer = {.it_value = to_timeval(first),
                                    .it_interval =
                                        to_timeval(first > 0 ? TICK : 0)};

    return setitimer(ITIMER_REAL, &timer, NULL) == 0;
}

/*
 * Handles a signal that asks us to stop. Only the first signal counts, because
 * timeout(1) sends two and the cancel must still be sent.
 *
 * From here on, nothing may suspend the program or block it for longer than a
 * tick. Ignoring SIGTTOU and SIGTTIN keeps the terminal from suspending it. The
 * timer interrupts a write to standard error, or a select() that was just about
 * to begin when the signal arrived.
 */
static void on_stop(int number)
{
    const int error = errno;

    if (caught != 0)
        return;
    caught = number;
    signal_unreported = 1;
    (void)set_handler(SIGTTOU, SIG_IGN);
    (void)set_handler(SIGTTIN, SIG_IGN);
    (void)set_alarm(TICK);
    errno = error;
}

bool signals_catch(void)
{
    struct sigaction hangup;

    /*
     * SIGHUP stays ignored if nohup has ignored it. SIGPIPE and SIGXFSZ are
     * ignored so that they become write errors.
     */
    return set_handler(SIGALRM, on_timer) &&
           sigaction(SIGHUP, NULL, &hangup) == 0 &&
           (hangup.sa_handler == SIG_IGN || set_handler(SIGHUP, on_stop)) &&
           set_handler(SIGINT, on_stop) && set_handler(SIGTERM, on_stop) &&
           set_handler(SIGQUIT, on_stop) && set_handler(SIGPIPE, SIG_IGN) &&
           set_handler(SIGXFSZ, SIG_IGN);
}

int signal_caught(void)
{
    return caught;
}

void signal_reraise(void)
{
    if (caught != 0 && set_handler(caught, SIG_DFL))
        (void)raise(caught);
}

micros clock_now(void)
{
    struct timespec now;

    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        /* The call fails only on a system that has no monotonic clock. */
        abort();
    return now.tv_sec * SECOND + now.tv_nsec / 1000;
}

enum link_status wait_for_either(int in, int out, micros deadline)
{
    const int highest = in > out ? in : out;

    if (highest >= FD_SETSIZE) {
        errno = EMFILE;
        return LINK_FAILED;
    }
    while (!signal_unreported) {
        const micros left = later(deadline - clock_now(), 0);
        struct timeval timeout = to_timeval(earlier(left, SELECT_MAX));
        fd_set readable;
        fd_set writable;

        FD_ZERO(&readable);
        FD_ZERO(&writable);
        if (in != NO_FD)
            FD_SET(in, &readable);
        if (out != NO_FD)
            FD_SET(out, &writable);
        const int ready =
            select(highest + 1, &readable, &writable, NULL, &timeout);

        if (ready > 0)
            return LINK_OK;
        if (ready < 0 && errno != EINTR)
            return LINK_FAILED;
        if (ready == 0 && left <= SELECT_MAX)
            return LINK_TIMEOUT;
    }
    signal_unreported = 0;
    return LINK_INTERRUPTED;
}

enum link_status wait_for(int fd, bool writing, micros deadline)
{
    return wait_for_either(writing ? NO_FD : fd, writing ? fd : NO_FD,
                           deadline);
}

bool sleep_for(micros span)
{
    return wait_for(NO_FD, false, clock_now() + span) == LINK_TIMEOUT;
}

bool drain_within(int fd, micros span)
{
    const micros deadline = clock_now() + span;
    bool drained = false;
    unsigned ticks = 0;

    if (!set_alarm(span))
        return false;
    do
        drained = tcdrain(fd) == 0;
    while (!drained && errno == EINTR && clock_now() < deadline &&
           (caught == 0 || ++ticks < TICKS_AFTER_SIGNAL));
    const int error = errno;

    (void)set_alarm(0);
    errno = error;
    return drained;
}

int open_within(const char *path, micros span)
{
    const micros deadline = clock_now() + span;
    int fd = -1;

    if (!set_alarm(TICK))
        return -1;
    do
        fd = open(path, O_RDONLY | O_NOCTTY);
    while (fd < 0 && errno == EINTR && caught == 0 && clock_now() < deadline);
    const int error = errno;

    (void)set_alarm(0);
    if (fd < 0)
        /* This failure reports any signal, so the next wait need not. */
        signal_unreported = 0;
    errno = error;
    return fd;
}
