/*
 * Converts between baud rates and the speed constants of termios. A rate that
 * has no constant is set through driver.c, or passed to termios as a number.
 */
#include "line/baud.h"

#include <errno.h>
#include <stddef.h>

#include "line/driver.h"

/* A speed_t is simply the rate on the BSDs, on macOS, and from glibc 2.42. */
static const bool speed_is_number = B9600 == 9600;

#ifdef CIBAUD
static const tcflag_t input_speed_bits = CIBAUD;
#else
static const tcflag_t input_speed_bits = 0;
#endif

static const struct {
    uint32_t baud;
    speed_t speed;
} named_rates[] = {
    {50, B50},           {75, B75},           {110, B110},
    {134, B134},         {150, B150},         {200, B200},
    {300, B300},         {600, B600},         {1200, B1200},
    {1800, B1800},       {2400, B2400},       {4800, B4800},
    {9600, B9600},       {19200, B19200},     {38400, B38400},
#ifdef B230400
    {57600, B57600},     {115200, B115200},   {230400, B230400},
#endif
/* Only Linux defines B1152000. The BSDs take any rate as a number. */
#ifdef B1152000
    {460800, B460800},   {500000, B500000},   {576000, B576000},
    {921600, B921600},   {1000000, B1000000}, {1152000, B1152000},
    {1500000, B1500000}, {2000000, B2000000},
/* Linux on SPARC lacks the four highest rates. */
#ifdef B4000000
    {2500000, B2500000}, {3000000, B3000000}, {3500000, B3500000},
    {4000000, B4000000},
#endif
#endif
};

uint32_t baud_get(int fd)
{
    const uint32_t exact = driver_get_baud(fd);
    struct termios settings;

    if (exact != 0 || tcgetattr(fd, &settings) != 0)
        return exact;
    const speed_t speed = cfgetospeed(&settings);

    for (size_t i = 0; i < sizeof named_rates / sizeof *named_rates; i++)
        if (named_rates[i].speed == speed)
            return named_rates[i].baud;
    return speed_is_number ? (uint32_t)speed : 0;
}

static bool set_speed(int fd, speed_t speed)
{
    struct termios settings;

    if (tcgetattr(fd, &settings) != 0)
        return false;
    settings.c_cflag &= ~input_speed_bits;
    return cfsetispeed(&settings, speed) == 0 &&
           cfsetospeed(&settings, speed) == 0 &&
           tcsetattr(fd, TCSANOW, &settings) == 0;
}

bool baud_set(int fd, uint32_t baud)
{
    for (size_t i = 0; i < sizeof named_rates / sizeof *named_rates; i++)
        if (named_rates[i].baud == baud)
            return set_speed(fd, named_rates[i].speed);
    return driver_set_baud(fd, baud) ||
           (speed_is_number && set_speed(fd, (speed_t)baud));
}

/*
 * macOS refuses settings whose rate has no termios constant, even if the port
 * is already running at that rate. The settings are then applied at 9600 baud,
 * and the real rate is set afterwards.
 */
bool baud_keep_and_apply(int fd, const struct termios *settings, uint32_t baud)
{
    struct termios plain = *settings;

    if (tcsetattr(fd, TCSANOW, settings) == 0)
        return true;
    return errno == EINVAL && baud != 0 && cfsetispeed(&plain, B9600) == 0 &&
           cfsetospeed(&plain, B9600) == 0 &&
           tcsetattr(fd, TCSANOW, &plain) == 0 && baud_set(fd, baud);
}
