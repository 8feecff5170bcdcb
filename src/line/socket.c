/*
 * Parses the name of a TCP or Unix socket, and connects to it with a timeout.
 */
#include "line/socket.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "line/options.h"
#include "line/wait.h"

#define RETRY_INTERVAL (20 * MILLISECOND)

enum {
    HOST_MAX = 256,
    PORT_MAX = 65535
};

/*
 * Splits HOST:PORT, where an IPv6 address may be written in brackets. Copies
 * the host to `host` and returns the port, or returns NULL if either is
 * invalid.
 */
static const char *split_address(const char *address, char *host)
{
    const char *colon = strrchr(address, ':');

    if (colon == NULL)
        return NULL;
    const char *port = colon + 1;
    const long number = strtol(port, NULL, 10);
    size_t length = (size_t)(colon - address);

    if (length >= 2 && address[0] == '[' && colon[-1] == ']') {
        address++;
        length -= 2;
    }
    if (length == 0 || length >= HOST_MAX || number < 1 || number > PORT_MAX ||
        port[strspn(port, "0123456789")] != '\0')
        return NULL;
    memcpy(host, address, length);
    host[length] = '\0';
    return strpbrk(host, "[]") == NULL ? port : NULL;
}

/* Connects `fd` before the deadline. Returns 0, or an errno value. */
static int connect_before(int fd, const struct addrinfo *address,
                          micros deadline)
{
    const int on = 1;
    int error = 0;
    socklen_t size = sizeof error;

    /*
     * Telnet's Synch is sent as urgent data, which would be missing from the
     * input without SO_OOBINLINE.
     */
    if (fcntl(fd, F_SETFL, O_NONBLOCK) != 0 ||
        setsockopt(fd, SOL_SOCKET, SO_OOBINLINE, &on, sizeof on) != 0 ||
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) != 0 ||
        (connect(fd, address->ai_addr, address->ai_addrlen) != 0 &&
         errno != EINPROGRESS))
        return errno;
    const enum link_status status = wait_for(fd, true, deadline);

    if (status == LINK_TIMEOUT)
        return ETIMEDOUT;
    if (status == LINK_INTERRUPTED)
        return EINTR;
    if (status != LINK_OK ||
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &size) != 0)
        return errno;
    return error;
}

int tcp_open(const char *name, micros timeout, struct problem *problem)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM,
                                   .ai_flags = AI_NUMERICSERV};
    struct addrinfo *addresses = NULL;
    char host[HOST_MAX];
    const int scheme = (int)strcspn(name, ":");
    const char *port = split_address(name + scheme + 1, host);
    int fd = -1;

    if (port == NULL) {
        problem_misuse(
            problem, "%s: the form is %.*s:HOST:PORT, with a port from 1 to %d",
            name, scheme, name, PORT_MAX);
        return -1;
    }
    const int failure = getaddrinfo(host, port, &hints, &addresses);

    if (failure != 0) {
        problem_set(problem, "%s: %s", name, gai_strerror(failure));
        return -1;
    }
    for (const struct addrinfo *address = addresses;
         address != NULL && fd < 0 && signal_caught() == 0;
         address = address->ai_next) {
        fd = socket(address->ai_family, address->ai_socktype,
                    address->ai_protocol);
        if (fd >= 0)
            errno = connect_before(fd, address, clock_now() + timeout);
        if (errno != 0) {
            problem_errno(problem, name);
            if (fd >= 0)
                (void)close(fd);
            fd = -1;
        }
    }
    freeaddrinfo(addresses);
    return fd;
}

bool is_unix_socket_name(const char *name)
{
    struct stat info;

    return stat(name, &info) == 0 ? S_ISSOCK(info.st_mode) : line_is_unix(name);
}

static int unix_connect(const struct sockaddr_un *address)
{
    const int fd = socket(AF_UNIX, SOCK_STREAM, 0);

    if (fd < 0 ||
        (fcntl(fd, F_SETFL, O_NONBLOCK) == 0 &&
         connect(fd, (const struct sockaddr *)address, sizeof *address) == 0))
        return fd;
    const int error = errno;

    (void)close(fd);
    errno = error;
    return -1;
}

int unix_open(const char *name, micros wait, struct problem *problem)
{
    const char *path = line_is_unix(name) ? strchr(name, ':') + 1 : name;
    const micros deadline = clock_now() + wait;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int fd = -1;

    if (path[0] == '\0' || strlen(path) >= sizeof address.sun_path) {
        problem_misuse(problem, "%s: a socket's path must have 1 to %zu bytes",
                       name, sizeof address.sun_path - 1);
        return -1;
    }
    memcpy(address.sun_path, path, strlen(path));
    while ((fd = unix_connect(&address)) < 0) {
        const bool may_appear =
            errno == ENOENT || errno == ECONNREFUSED || errno == EAGAIN;

        problem_errno(problem, name);
        if (!may_appear || clock_now() >= deadline ||
            !sleep_for(RETRY_INTERVAL))
            break;
    }
    return fd;
}
