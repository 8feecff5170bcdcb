#include "line/wait.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/select.h>
#include <sys/time.h>
#include <termios.h>
#include <time.h>

/* Between the interruptions of a call that has no deadline of its own. */
#define TICK (200 * MILLISECOND)
/* Some systems refuse a timeout of years. */
#define SELECT_MAX (3600 * SECOND)

enum {
    TICKS_AFTER_SIGNAL = 5 /* for the cancel to leave */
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

/* Without SA_RESTART, so that a blocked system call returns. */
static bool handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler};

    return sigemptyset(&action.sa_mask) == 0 &&
           sigaction(number, &action, NULL) == 0;
}

/* Interrupts blocking calls from `span` on. After a signal it never stops. */
static bool set_alarm(micros span)
{
    const micros first = caught != 0 ? TICK : span;
    const struct itimerval timer = {.it_value = to_timeval(first),
                                    .it_interval =
                                        to_timeval(first > 0 ? TICK : 0)};

    return setitimer(ITIMER_REAL, &timer, NULL) == 0;
}

/*
 * Only the first counts: timeout(1) sends two, and the cancel must go out. From
 * here on nothing may stop the program, or block it for longer than a tick: not
 * its terminal, standard error, or a select() that was just about to begin.
 */
static void on_stop(int number)
{
    const int error = errno;

    if (caught != 0)
        return;
    caught = number;
    signal_unreported = 1;
    (void)handle(SIGTTOU, SIG_IGN);
    (void)handle(SIGTTIN, SIG_IGN);
    (void)set_alarm(TICK);
    errno = error;
}

bool signals_catch(void)
{
    struct sigaction hangup;

    /* nohup's choice stands. The two ignored here become write errors. */
    return handle(SIGALRM, on_timer) && sigaction(SIGHUP, NULL, &hangup) == 0 &&
           (hangup.sa_handler == SIG_IGN || handle(SIGHUP, on_stop)) &&
           handle(SIGINT, on_stop) && handle(SIGTERM, on_stop) &&
           handle(SIGQUIT, on_stop) && handle(SIGPIPE, SIG_IGN) &&
           handle(SIGXFSZ, SIG_IGN);
}

int signal_caught(void)
{
    return caught;
}

void signal_resume(void)
{
    if (caught != 0 && handle(caught, SIG_DFL))
        (void)raise(caught);
}

micros clock_now(void)
{
    struct timespec now;

    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        abort(); /* only on a system that has no such clock */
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
        signal_unreported = 0; /* this failure tells of any signal */
    errno = error;
    return fd;
}
