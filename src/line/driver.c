/*
 * Holds the serial ioctls that are specific to Linux or macOS. Linux's kernel
 * headers clash with <termios.h>, so only this file includes them.
 */
#include "line/driver.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/utsname.h>
#include <unistd.h>

#if defined(__linux__) && defined(__has_include)
#if __has_include(<asm/termbits.h>) && __has_include(<linux/serial.h>)
/* musl's <sys/ioctl.h> does not define TCGETS2. */
#ifndef TCGETS2
#include <asm/ioctls.h>
#endif
#include <asm/termbits.h>
#include <linux/serial.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#define HAVE_LINUX_HEADERS
#endif
#endif

#if defined(HAVE_LINUX_HEADERS) && defined(TCGETS2)

bool driver_set_baud(int fd, uint32_t baud)
{
    struct termios2 settings;

    if (ioctl(fd, TCGETS2, &settings) != 0)
        return false;
    settings.c_cflag &= ~(tcflag_t)(CBAUD | CIBAUD);
    settings.c_cflag |= BOTHER;
    settings.c_ispeed = settings.c_ospeed = baud;
    return ioctl(fd, TCSETS2, &settings) == 0;
}

uint32_t driver_get_baud(int fd)
{
    struct termios2 settings;

    return ioctl(fd, TCGETS2, &settings) == 0 ? settings.c_ospeed : 0;
}

#else

#ifdef __APPLE__
#include <termios.h>

/* This definition matches IOKit's serial/ioss.h, which cross compilers lack. */
#define IOSSIOSPEED _IOW('T', 2, speed_t)

bool driver_set_baud(int fd, uint32_t baud)
{
    speed_t speed = baud;

    return ioctl(fd, IOSSIOSPEED, &speed) == 0;
}
#else
bool driver_set_baud(int fd, uint32_t baud)
{
    (void)fd;
    (void)baud;
    errno = ENOTSUP;
    return false;
}
#endif

uint32_t driver_get_baud(int fd)
{
    (void)fd;
    return 0;
}

#endif

bool driver_ignores_cts(const char *name, const char *release)
{
    char *rest = NULL;
    const long version = strtol(release, &rest, 10);
    const long patch_level = *rest == '.' ? strtol(rest + 1, NULL, 10) : 0;

    /* The CH340's driver has had flow control since Linux 6.14. */
    return strcmp(name, "cdc_acm") == 0 ||
           (strcmp(name, "ch341-uart") == 0 &&
            (version < 6 || (version == 6 && patch_level < 14)));
}

#ifdef HAVE_LINUX_HEADERS

const char *driver_ignoring_rtscts(int fd)
{
    static char target[256];
    char link[64];
    struct stat port;
    struct utsname system;

    if (fstat(fd, &port) != 0 || uname(&system) != 0)
        return NULL;
    (void)snprintf(link, sizeof link, "/sys/dev/char/%u:%u/device/driver",
                   major(port.st_rdev), minor(port.st_rdev));
    const ssize_t length = readlink(link, target, sizeof target - 1);

    target[length > 0 ? length : 0] = '\0';
    const char *slash = strrchr(target, '/');

    return slash != NULL && driver_ignores_cts(slash + 1, system.release)
               ? slash + 1
               : NULL;
}

bool driver_set_low_latency(int fd, bool on)
{
    const int flag = (int)ASYNC_LOW_LATENCY;
    const unsigned usb_serial_major = 188;
    struct serial_struct serial;
    struct stat port;

    if (fstat(fd, &port) != 0 || major(port.st_rdev) != usb_serial_major ||
        ioctl(fd, TIOCGSERIAL, &serial) != 0 ||
        ((serial.flags & flag) != 0) == on)
        return false;
    serial.flags ^= flag;
    return ioctl(fd, TIOCSSERIAL, &serial) == 0;
}

uint32_t driver_true_baud(int fd, uint32_t baud)
{
    struct serial_struct serial;

    /*
     * The calculation holds only for the 8250 to the 16550A. Other chips have
     * fractional divisors or prescalers.
     */
    if (baud == 0 || ioctl(fd, TIOCGSERIAL, &serial) != 0 ||
        serial.type < PORT_8250 || serial.type > PORT_16550A ||
        serial.baud_base <= 0 || (serial.flags & (int)ASYNC_SPD_MASK) != 0)
        return baud;
    const uint32_t clock = (uint32_t)serial.baud_base;
    const uint32_t divisor = (clock + baud / 2) / baud;

    return divisor > 0 ? clock / divisor : baud;
}

#else

const char *driver_ignoring_rtscts(int fd)
{
    (void)fd;
    return NULL;
}

bool driver_set_low_latency(int fd, bool on)
{
    (void)fd;
    (void)on;
    return false;
}

uint32_t driver_true_baud(int fd, uint32_t baud)
{
    (void)fd;
    return baud;
}

#endif
