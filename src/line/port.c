/*
 * Opens a serial port. Most of this file works out a useful message for a port
 * that is missing, busy, or not accessible to the user.
 */
#include "line/port.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "line/process.h"
#include "line/wait.h"

#define APPEAR_POLL (20 * MILLISECOND)
/*
 * udev sets a new port's group just after the kernel has created the port, so a
 * port that denies access is given this long to become accessible.
 */
#define PERMISSION_WAIT SECOND

enum {
    PORTS_LISTED = 12,
    GROUPS_MAX = 256
};

/*
 * Returns the number at the start of a small file, or -1 if it is unreadable.
 */
static long read_number(const char *path)
{
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
    char text[32] = "";

    if (fd < 0)
        return -1;
    const ssize_t length = read(fd, text, sizeof text - 1);

    (void)close(fd);
    return length > 0 ? strtol(text, NULL, 10) : -1;
}

/* Linux creates ttyS nodes whether or not there is a UART behind them. */
static bool has_no_uart(const char *path)
{
    char type[PATH_MAX];

    return snprintf(type, sizeof type, "/sys/class/tty%s/type",
                    strrchr(path, '/')) > 0 &&
           read_number(type) == 0;
}

static void list_ports(struct problem *problem)
{
    static const char *const patterns[] = {
        "/dev/ttyUSB*",      "/dev/ttyACM*",   "/dev/ttyAMA*",
        "/dev/cu.*",         "/dev/cua*[0-9]", "/dev/ttyS[0-9]*",
        "/dev/rfcomm[0-9]*", "/dev/ttymxc*",   "/dev/ttyGS*",
        "/dev/ttyTHS*",      "/dev/dty*"};
    unsigned listed = 0;

    for (size_t p = 0; p < sizeof patterns / sizeof *patterns; p++) {
        glob_t found;

        if (glob(patterns[p], 0, NULL, &found) != 0)
            continue;
        for (size_t i = 0; i < found.gl_pathc && listed < PORTS_LISTED; i++)
            if (!has_no_uart(found.gl_pathv[i]))
                problem_append(problem, "%s%s",
                               listed++ == 0 ? "; these ports exist: " : " ",
                               found.gl_pathv[i]);
        globfree(&found);
    }
    if (listed == 0)
        problem_append(problem, "; no serial ports exist, so check the cable");
}

static bool in_group(gid_t group)
{
    gid_t groups[GROUPS_MAX];
    const int count = getgroups(GROUPS_MAX, groups);

    for (int i = 0; i < count; i++)
        if (groups[i] == group)
            return true;
    return group == getegid();
}

static void explain_group(const struct stat *port, struct problem *problem)
{
    const struct group *group = getgrgid(port->st_gid);

    if (group != NULL)
        problem_append(problem, "; it belongs to group %s", group->gr_name);
    else
        problem_append(problem, "; it belongs to group %lu",
                       (unsigned long)port->st_gid);
    problem_append(problem, in_group(port->st_gid)
                                ? ", which may not read and write it"
                                : ", and you are not in it");
}

/*
 * Returns the id of the running process that has a lock file for the device, or
 * 0, and leaves that file's path in `lock`. For example, minicom and cu lock
 * /dev/pts/3 with a file named LCK..pts_3 that holds their process id.
 */
static long find_lock_owner(const char *device, char *lock, size_t size)
{
    static const char *const folders[] = {"/var/lock", "/var/spool/lock",
                                          "/var/spool/uucp"};
    const char *slash = strrchr(device, '/');
    const char *name = slash == NULL ? device : slash + 1;

    if (strncmp(device, "/dev/", strlen("/dev/")) == 0)
        name = device + strlen("/dev/");
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        const int length = snprintf(lock, size, "%s/LCK..%s", folders[i], name);

        if (length < 0 || (size_t)length >= size)
            continue;
        for (char *at = lock + strlen(folders[i]) + 1; *at != '\0'; at++)
            if (*at == '/')
                *at = '_';
        const long pid = read_number(lock);

        if (pid > 0 && pid <= INT_MAX &&
            (kill((pid_t)pid, 0) == 0 || errno == EPERM))
            return pid;
    }
    return 0;
}

static bool check_lock_file(const char *path, struct problem *problem)
{
    char device[PATH_MAX];
    char lock[PATH_MAX];
    struct process process;
    long owner = find_lock_owner(path, lock, sizeof lock);

    if (owner == 0 && realpath(path, device) != NULL)
        owner = find_lock_owner(device, lock, sizeof lock);
    if (owner == 0)
        return true;
    problem_set(problem, "%s: busy; %s names process %ld, which is running",
                path, lock, owner);
    if (process_describe(owner, &process))
        problem_append(problem, " %s", process.name);
    return false;
}

static bool check_kind(const char *path, struct stat *port,
                       struct problem *problem)
{
    if (stat(path, port) != 0) {
        if (errno != ENOENT)
            return problem_errno(problem, path);
        problem_set(problem, "%s: no such port", path);
        if (strchr(path, ':') != NULL && strchr(path, '/') == NULL)
            return problem_append(
                problem, "; for a network port write tcp:%s or telnet:%s", path,
                path);
        list_ports(problem);
        return false;
    }
    if (S_ISREG(port->st_mode))
        return problem_misuse(
            problem,
            "%s: a regular file, not a serial port; the order "
            "is FILE LINE, and several files need -y",
            path);
    if (S_ISCHR(port->st_mode))
        return true;
    return problem_set(problem, "%s: not a serial port", path);
}

static bool report_busy(const char *path, const struct stat *port,
                        enum process_role role, struct problem *problem)
{
    struct process holder;

    if (process_find(port->st_rdev, role, &holder))
        problem_set(problem, "%s: busy; %s (process %ld) has it, so close that",
                    path, holder.name, holder.pid);
    else
        problem_set(problem, "%s: busy; close the program that has it", path);
    return problem_append(problem,
                          ", or run xmodem from that program without a LINE");
}

static bool check_and_lock(int fd, const char *path, const struct stat *port,
                           struct problem *problem)
{
    if (!isatty(fd))
        return problem_set(problem, "%s: not a serial port", path);
    /* If flock() is not supported, the port is used without a lock. */
    if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return report_busy(path, port, PROCESS_LOCKS, problem);
    return true;
}

bool port_is_likely(const char *name)
{
    const char *colon = strrchr(name, ':');

    if (strchr(name, '/') != NULL)
        return strncmp(name, "/dev/", strlen("/dev/")) == 0 &&
               strstr(name, "/dev/shm/") != name;
    if (colon != NULL)
        return colon[1] != '\0' &&
               colon[1 + strspn(colon + 1, "0123456789")] == '\0';
    return (strncmp(name, "tty", 3) == 0 && isupper((unsigned char)name[3])) ||
           strncmp(name, "cu.", 3) == 0 || strncmp(name, "tty.", 4) == 0 ||
           (strncmp(name, "COM", 3) == 0 && isdigit((unsigned char)name[3]));
}

bool port_is_missing(const char *path)
{
    return access(path, F_OK) != 0 && errno == ENOENT;
}

bool port_await(const char *path, micros span)
{
    micros deadline = clock_now() + span;

    while (access(path, R_OK | W_OK) != 0 && clock_now() < deadline) {
        if (errno != ENOENT)
            deadline = earlier(deadline, clock_now() + PERMISSION_WAIT);
        if (!sleep_for(earlier(deadline - clock_now(), APPEAR_POLL)))
            return false;
    }
    return true;
}

int port_open(const char *path, struct problem *problem)
{
    struct stat port;

    if (!check_kind(path, &port, problem) || !check_lock_file(path, problem))
        return -1;
    const int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
    const int error = errno;

    if (fd >= 0) {
        if (check_and_lock(fd, path, &port, problem))
            return fd;
        (void)close(fd);
    } else if (error == EBUSY) {
        report_busy(path, &port, PROCESS_HOLDS, problem);
    } else {
        problem_errno(problem, path);
        if (error == EACCES)
            explain_group(&port, problem);
    }
    return -1;
}
