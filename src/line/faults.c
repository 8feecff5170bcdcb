#include "line/faults.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "line/driver.h"
#include "line/line.h"

enum {
    ANCESTORS_MAX = 64
};

struct other_reader {
    long pid;
    char name[32];
};

/* Gives the process's name, and returns its parent, or 0. */
static long read_process(long pid, struct other_reader *reader)
{
    char text[256] = "";

    (void)snprintf(text, sizeof text, "/proc/%ld/stat", pid);
    const int fd = open(text, O_RDONLY);
    const ssize_t length = fd < 0 ? -1 : read(fd, text, sizeof text - 1);

    if (fd >= 0)
        (void)close(fd);
    text[length > 0 ? length : 0] = '\0';
    /* "pid (name) state parent ..." */
    const char *start = strchr(text, '(');
    const char *end = strrchr(text, ')');

    if (start == NULL || end == NULL || strlen(end) < strlen(") S 1"))
        return 0;
    reader->pid = pid;
    (void)snprintf(reader->name, sizeof reader->name, "%.*s",
                   (int)(end - start - 1), start + 1);
    return strtol(end + strlen(") S"), NULL, 10);
}

/* The shell or terminal program that started us is not reading now. */
static bool is_ancestor(long pid)
{
    struct other_reader unused;
    long ancestor = (long)getpid();

    for (int i = 0; i < ANCESTORS_MAX && ancestor > 0 && ancestor != pid; i++)
        ancestor = read_process(ancestor, &unused);
    return ancestor == pid;
}

/* socat and the like hold a pty open only because they are its master. */
static bool reads_device(long pid, dev_t device)
{
    char path[64];
    struct stat master = {0};
    bool reads = false;
    bool is_master = false;

    (void)stat("/dev/ptmx", &master);
    (void)snprintf(path, sizeof path, "/proc/%ld/fd", pid);
    DIR *fds = opendir(path);

    if (fds == NULL)
        return false;
    for (const struct dirent *entry; (entry = readdir(fds)) != NULL;) {
        struct stat target;
        struct stat link; /* whose mode is that of the descriptor */

        if (fstatat(dirfd(fds), entry->d_name, &target, 0) != 0 ||
            !S_ISCHR(target.st_mode) ||
            fstatat(dirfd(fds), entry->d_name, &link, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        reads |= target.st_rdev == device && (link.st_mode & S_IRUSR) != 0;
        is_master |= target.st_rdev == master.st_rdev;
    }
    (void)closedir(fds);
    return reads && !is_master;
}

/* Only Linux's /proc shows another process that reads a tty. */
static bool find_reader(int fd, struct other_reader *reader)
{
    struct stat tty;
    DIR *processes = fstat(fd, &tty) == 0 ? opendir("/proc") : NULL;
    bool found = false;

    if (processes == NULL)
        return false;
    for (const struct dirent *entry;
         !found && (entry = readdir(processes)) != NULL;) {
        const long pid = strtol(entry->d_name, NULL, 10);

        found = pid > 0 && reads_device(pid, tty.st_rdev) &&
                !is_ancestor(pid) && read_process(pid, reader) > 0;
    }
    (void)closedir(processes);
    return found;
}

struct line_faults faults_find(const struct line *line)
{
    const struct tty *tty = &line->ttys[0];
    struct line_faults faults = {"", ""};
    struct other_reader reader;

    if (line_is_telnet(line->name) && !telnet_was_answered(&line->telnet))
        return (struct line_faults){
            .port = "the server never answered telnet's requests, so it may be "
                    "a raw port; use tcp: in place of telnet:"};
    if (!tty->changed)
        return faults;
    const uint32_t true_baud = driver_true_baud(tty->fd, tty->baud);

    if (tty_is_held_by_cts(tty))
        (void)snprintf(faults.port, sizeof faults.port,
                       "CTS is low, so hardware flow control lets nothing out; "
                       "wire CTS to the device's RTS, or %s",
                       line->ours ? "leave out --rtscts"
                                  : "turn it off (stty -crtscts)");
    else if (!baud_is_close(true_baud, tty->baud))
        (void)snprintf(faults.port, sizeof faults.port,
                       "this UART's clock cannot make %" PRIu32
                       " baud, so it really runs at %" PRIu32
                       "; use another rate, or a USB adapter",
                       tty->baud, true_baud);
    /* Every program in a pipeline shares the user's own terminal. */
    if (!line_is_keyboard(line) && find_reader(tty->fd, &reader))
        (void)snprintf(faults.reader, sizeof faults.reader,
                       "%s (process %ld) has the port open too, and may be "
                       "taking the device's bytes; stop it",
                       reader.name, reader.pid);
    return faults;
}
