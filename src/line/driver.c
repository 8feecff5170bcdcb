/* Kernel headers clash with <termios.h>, so they stay in this file. */
#include "line/driver.h"

#include <errno.h>
#include <sys/ioctl.h>

#if defined(__linux__) && defined(__has_include)
#if __has_include(<asm/termbits.h>) && __has_include(<linux/serial.h>)
#ifndef TCGETS2 /* musl leaves it out of <sys/ioctl.h> */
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

/* As in IOKit's serial/ioss.h, which a cross compiler lacks. */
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

#ifdef HAVE_LINUX_HEADERS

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

    /* Other chips have fractional divisors, or prescalers. */
    if (baud == 0 || ioctl(fd, TIOCGSERIAL, &serial) != 0 ||
        serial.type < PORT_8250 || serial.type > PORT_16550A ||
        serial.baud_base <= 0 || (serial.flags & (int)ASYNC_SPD_MASK) != 0)
        return baud;
    const uint32_t clock = (uint32_t)serial.baud_base;
    const uint32_t divisor = (clock + baud / 2) / baud;

    return divisor > 0 ? clock / divisor : baud;
}

#else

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
