/* Reads /proc to learn which other processes have a port open. */
#include "line/process.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    ANCESTORS_MAX = 64,
    PROC_TEXT_MAX = 512
};

/*
 * Reads the file whose path is in `text`, and overwrites `text` with the start
 * of that file. `text` becomes empty if the file cannot be read.
 */
static void read_in_place(char text[PROC_TEXT_MAX])
{
    const int fd = open(text, O_RDONLY);
    const ssize_t length = fd < 0 ? -1 : read(fd, text, PROC_TEXT_MAX - 1);

    if (fd >= 0)
        (void)close(fd);
    text[length > 0 ? length : 0] = '\0';
}

/* Fills in the process, and returns the id of its parent, or -1. */
static long read_process(long pid, struct process *process)
{
    char text[PROC_TEXT_MAX];

    (void)snprintf(text, sizeof text, "/proc/%ld/stat", pid);
    read_in_place(text);
    /* The file begins "pid (name) state parent". */
    const char *start = strchr(text, '(');
    const char *end = strrchr(text, ')');

    if (start == NULL || end == NULL || strlen(end) < strlen(") S 1"))
        return -1;
    process->pid = pid;
    (void)snprintf(process->name, sizeof process->name, "%.*s",
                   (int)(end - start - 1), start + 1);
    return strtol(end + strlen(") S"), NULL, 10);
}

bool process_describe(long pid, struct process *found)
{
    return read_process(pid, found) >= 0;
}

/*
 * Returns whether `pid` is one of our ancestors. The shell or terminal program
 * that started us has the port open, but is not reading it now.
 */
static bool is_ancestor(long pid)
{
    struct process unused;
    long ancestor = (long)getpid();

    for (int i = 0; i < ANCESTORS_MAX && ancestor > 0 && ancestor != pid; i++)
        ancestor = read_process(ancestor, &unused);
    return ancestor == pid;
}

static bool descriptor_locks(long pid, const char *number)
{
    char text[PROC_TEXT_MAX];

    (void)snprintf(text, sizeof text, "/proc/%ld/fdinfo/%s", pid, number);
    read_in_place(text);
    return strstr(text, "FLOCK") != NULL;
}

/* Returns whether this entry in a process's fd folder is a pty. */
static bool is_pty(int folder, const char *entry)
{
    char start[sizeof "/dev/pts/"] = "";

    return readlinkat(folder, entry, start, sizeof start - 1) > 0 &&
           strcmp(start, "/dev/pts/") == 0;
}

static bool plays_role(long pid, dev_t port, enum process_role role)
{
    char path[64];
    struct stat master = {0};
    bool plays = false;
    bool holds_master = false;
    bool port_is_pty = false;

    (void)stat("/dev/ptmx", &master);
    (void)snprintf(path, sizeof path, "/proc/%ld/fd", pid);
    DIR *fds = opendir(path);

    if (fds == NULL)
        return false;
    for (const struct dirent *entry; (entry = readdir(fds)) != NULL;) {
        struct stat target;
        /* The symbolic link's mode shows how the descriptor was opened. */
        struct stat link;

        if (fstatat(dirfd(fds), entry->d_name, &target, 0) != 0 ||
            !S_ISCHR(target.st_mode) ||
            fstatat(dirfd(fds), entry->d_name, &link, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        holds_master |= target.st_rdev == master.st_rdev;
        if (target.st_rdev != port)
            continue;
        port_is_pty = is_pty(dirfd(fds), entry->d_name);
        plays |=
            (role != PROCESS_READS || (link.st_mode & S_IRUSR) != 0) &&
            (role != PROCESS_LOCKS || descriptor_locks(pid, entry->d_name));
    }
    (void)closedir(fds);
    /*
     * Programs such as socat keep a pty open only because they have made it.
     * We cannot tell which pty a master belongs to, so a process that holds any
     * master counts for a pty only if it has locked that pty.
     */
    return plays && (role == PROCESS_LOCKS || !(port_is_pty && holds_master));
}

bool process_find(dev_t port, enum process_role role, struct process *found)
{
    DIR *processes = opendir("/proc");
    bool is_found = false;

    if (processes == NULL)
        return false;
    for (const struct dirent *entry;
         !is_found && (entry = readdir(processes)) != NULL;) {
        const long pid = strtol(entry->d_name, NULL, 10);

        is_found = pid > 0 && pid != (long)getpid() &&
                   plays_role(pid, port, role) &&
                   !(role == PROCESS_READS && is_ancestor(pid)) &&
                   process_describe(pid, found);
    }
    (void)closedir(processes);
    return is_found;
}
