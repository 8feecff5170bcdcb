/*
 * wire [options] COMMAND COMMAND
 *
 * Joins two shell commands by a line that is paced like a serial one, and waits
 * for both. Each command finds the name of its pty in $LINE. At the end, wire
 * prints their statuses, the seconds since the second command started, and the
 * CPU seconds of both together. It exits 0 if both commands did.
 *
 *   -b BAUD     sets the rate. Without it, the line is not paced.
 *   -l MS       sets the latency in each direction.
 *   -q BYTES    limits how much may wait for the wire, and makes the send
 *               buffer of a socket as small as possible.
 *   -n N        damages one byte in N at random, and -s SEED sets the seed.
 *   -d DAMAGE   is xon, telnet, newline, 7bit, echo, overrun, deaf or baud.
 *               lane.h describes them.
 *   -i 1|2|12   gives these commands a socket as standard input and output.
 *   -j          joins the commands directly, by one socket pair.
 *   -w MS       starts the second command this much later.
 *   -t SECS     kills the commands after this long. The default is 120.
 */
#ifdef __linux__
#define _XOPEN_SOURCE 700 /* glibc needs this to declare posix_openpt(). */
#endif
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "line/wait.h"
#include "wire/lane.h"

#define EXIT_POLL (20 * MILLISECOND)

struct end {
    const char *command;
    bool socket;
    int relay_fd, command_fd;
    char path[64];
    pid_t pid;
    int status;   /* The status is -1 until the command has exited. */
    bool drained; /* The command's output has ended. */
};

static void check(bool good, const char *call)
{
    if (!good)
        die("wire: %s: %s", call, strerror(errno));
}

/*
 * Opens a raw pty. Like socat, wire keeps the command's side open too, so that
 * the pty never hangs up.
 */
static void open_pty(struct end *end)
{
    struct termios settings;

    end->relay_fd = posix_openpt(O_RDWR | O_NOCTTY);
    check(end->relay_fd >= 0 && grantpt(end->relay_fd) == 0 &&
              unlockpt(end->relay_fd) == 0,
          "posix_openpt");
    (void)snprintf(end->path, sizeof end->path, "%s", ptsname(end->relay_fd));
    end->command_fd = open(end->path, O_RDWR | O_NOCTTY);
    check(end->command_fd >= 0 && tcgetattr(end->command_fd, &settings) == 0,
          end->path);
    cfmakeraw(&settings);
    check(tcsetattr(end->command_fd, TCSANOW, &settings) == 0, "tcsetattr");
}

static void open_end(struct end *end)
{
    int pair[2];

    if (end->socket) {
        check(socketpair(AF_UNIX, SOCK_STREAM, 0, pair) == 0, "socketpair");
        end->relay_fd = pair[0];
        end->command_fd = pair[1];
    } else {
        open_pty(end);
    }
    check(fcntl(end->relay_fd, F_SETFL, O_NONBLOCK) == 0 &&
              fcntl(end->relay_fd, F_SETFD, FD_CLOEXEC) == 0 &&
              fcntl(end->command_fd, F_SETFD, FD_CLOEXEC) == 0,
          "fcntl");
    end->status = -1;
}

/*
 * Connects the two commands by one socket pair, so that wire has nothing to
 * relay.
 */
static void join_directly(struct end *ends)
{
    int pair[2];

    check(socketpair(AF_UNIX, SOCK_STREAM, 0, pair) == 0, "socketpair");
    for (int i = 0; i < 2; i++)
        check(dup2(pair[i], ends[i].command_fd) >= 0 && close(pair[i]) == 0 &&
                  fcntl(ends[i].command_fd, F_SETFD, FD_CLOEXEC) == 0,
              "dup2");
}

static void launch(struct end *end)
{
    end->pid = fork();
    check(end->pid >= 0, "fork");
    if (end->pid > 0) {
        if (end->socket)
            (void)close(end->command_fd);
        return;
    }
    check(signal(SIGPIPE, SIG_DFL) != SIG_ERR, "signal");
    if (end->socket)
        check(dup2(end->command_fd, STDIN_FILENO) >= 0 &&
                  dup2(end->command_fd, STDOUT_FILENO) >= 0,
              "dup2");
    check(setenv("LINE", end->path, 1) == 0, "setenv");
    (void)execlp("sh", "sh", "-c", end->command, (char *)NULL);
    check(false, "sh");
}

static bool reap(struct end *end)
{
    int status = 0;

    if (end->status < 0 && end->pid > 0 &&
        waitpid(end->pid, &status, WNOHANG) == end->pid)
        end->status =
            WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    return end->status >= 0;
}

/*
 * Delivers the bytes that are due, and waits for more until `until` at the
 * latest. lanes[i] carries what ends[i] writes.
 */
static void relay(struct end *ends, struct lane *lanes, micros until)
{
    micros wake = until;
    fd_set readable;
    uint8_t bytes[LANE_CHUNK];

    FD_ZERO(&readable);
    for (int i = 0; i < 2; i++) {
        wake = earlier(wake, lane_deliver(&lanes[i], ends[1 - i].relay_fd));
        if (!ends[i].drained && lane_room(&lanes[i]) > 0)
            FD_SET(ends[i].relay_fd, &readable);
        if (ends[i].drained && ends[1 - i].socket && lane_empty(&lanes[i]))
            (void)shutdown(ends[1 - i].relay_fd, SHUT_WR);
    }
    const micros span = later(wake - clock_now(), 0);
    struct timeval timeout = {.tv_usec = (suseconds_t)span};
    const int highest = ends[0].relay_fd > ends[1].relay_fd ? ends[0].relay_fd
                                                            : ends[1].relay_fd;

    if (select(highest + 1, &readable, NULL, NULL, &timeout) <= 0)
        return;
    for (int i = 0; i < 2; i++) {
        /* The echo of the other lane may have used up this one's room. */
        if (!FD_ISSET(ends[i].relay_fd, &readable) || lane_room(&lanes[i]) == 0)
            continue;
        const ssize_t got = read(ends[i].relay_fd, bytes, lane_room(&lanes[i]));

        if (got > 0)
            lane_accept(&lanes[i], &lanes[1 - i], bytes, (size_t)got);
        else if (got == 0 || errno != EAGAIN)
            ends[i].drained = true;
    }
}

static void on_child(int number)
{
    (void)number; /* The signal only has to interrupt select(). */
}

static double cpu_seconds(void)
{
    struct rusage usage;

    check(getrusage(RUSAGE_CHILDREN, &usage) == 0, "getrusage");
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

struct plan {
    struct lane_model model;
    const char *sockets;
    bool joined;
    micros start_delay, limit;
};

static void parse(struct plan *plan, int argc, char **argv)
{
    int letter;

    while ((letter = getopt(argc, argv, "b:l:q:n:s:d:i:jw:t:")) != -1) {
        if (letter == '?')
            exit(HELPER_FAILED);
        const long value = letter == 'j' ? 0 : strtol(optarg, NULL, 10);

        if (letter == 'b')
            plan->model.baud = (uint32_t)value;
        else if (letter == 'l')
            plan->model.latency = value * MILLISECOND;
        else if (letter == 'q')
            plan->model.queue = (size_t)value;
        else if (letter == 'n')
            plan->model.noise = (uint32_t)value;
        else if (letter == 's')
            plan->model.seed = (uint64_t)value;
        else if (letter == 'd')
            plan->model.damage = lane_damage(optarg);
        else if (letter == 'i')
            plan->sockets = optarg;
        else if (letter == 'j')
            plan->joined = true;
        else if (letter == 'w')
            plan->start_delay = value * MILLISECOND;
        else
            plan->limit = value * SECOND;
    }
    if (argc - optind != 2)
        die("usage: wire [options] COMMAND COMMAND");
}

int main(int argc, char **argv)
{
    static struct plan plan = {.sockets = "", .limit = 120 * SECOND};
    static struct lane lanes[2];
    struct end ends[2] = {0};
    struct sigaction action = {.sa_handler = on_child};

    parse(&plan, argc, argv);
    check(signal(SIGPIPE, SIG_IGN) != SIG_ERR &&
              sigaction(SIGCHLD, &action, NULL) == 0,
          "sigaction");
    for (int i = 0; i < 2; i++) {
        ends[i].command = argv[optind + i];
        ends[i].socket = plan.joined || strchr(plan.sockets, '1' + i) != NULL;
        open_end(&ends[i]);
        if (ends[i].socket && plan.model.queue > 0)
            check(setsockopt(ends[i].command_fd, SOL_SOCKET, SO_SNDBUF,
                             &(int){1}, sizeof(int)) == 0,
                  "setsockopt");
        lane_init(&lanes[i], &plan.model, i);
    }
    if (plan.joined)
        join_directly(ends);
    launch(&ends[0]);
    const micros start = clock_now() + plan.start_delay;

    while (clock_now() < start)
        relay(ends, lanes, earlier(start, clock_now() + EXIT_POLL));
    launch(&ends[1]);
    while (!(reap(&ends[0]) && reap(&ends[1]))) {
        if (clock_now() - start > plan.limit)
            for (int i = 0; i < 2; i++)
                if (!reap(&ends[i]))
                    (void)kill(ends[i].pid, SIGKILL);
        relay(ends, lanes, clock_now() + EXIT_POLL);
    }
    printf("%d %d %.3f %.3f\n", ends[0].status, ends[1].status,
           (double)(clock_now() - start) / (double)SECOND, cpu_seconds());
    return ends[0].status == 0 && ends[1].status == 0 ? EXIT_SUCCESS
                                                      : EXIT_FAILURE;
}
