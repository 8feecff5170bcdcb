#include "line/tty.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/ioctl.h>

#include "core/ascii.h"
#include "line/baud.h"
#include "line/driver.h"

static const tcflag_t frame_bits = CSIZE | PARENB | CSTOPB | CREAD;
/* Only these local flags are read back: the kernel sets PENDIN by itself. */
static const tcflag_t raw_off = ECHO | ECHONL | ICANON | ISIG | IEXTEN;

static struct termios make_raw(struct termios settings, bool ours,
                               const struct tty_options *options)
{
    /*
     * Blocks hold XON, XOFF and 0xff, so nothing may be acted on. INPCK would
     * help only the checksum, and makes Linux drop bytes from counterfeit
     * CP2102s.
     */
    settings.c_iflag = IGNBRK;
    settings.c_oflag &= ~(tcflag_t)OPOST;
    settings.c_lflag &= ~raw_off;
    /* An inherited tty keeps its stop bits, and its watch on the carrier. */
    settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | (ours ? CSTOPB : 0));
    settings.c_cflag |= CS8 | CREAD | (ours ? CLOCAL : 0);
    if (options->two_stop_bits)
        settings.c_cflag |= CSTOPB;
    if (options->rtscts)
        settings.c_cflag |= CRTSCTS;
    else if (ours)
        settings.c_cflag &= ~(tcflag_t)CRTSCTS;
    settings.c_cc[VMIN] = 1;
    settings.c_cc[VTIME] = 0;
    return settings;
}

bool tty_set_baud(struct tty *tty, const char *name, uint32_t baud,
                  struct problem *problem)
{
    if (!baud_set(tty->fd, baud))
        return problem_set(
            problem, "%s: cannot run at %" PRIu32 " baud%s", name, baud,
            errno == ENOTSUP ? "; this build knows only the standard rates"
                             : "");
    tty->baud = baud_get(tty->fd);
    if (!baud_is_close(tty->baud, baud))
        return problem_set(problem,
                           "%s: cannot run at %" PRIu32
                           " baud; the driver chose %" PRIu32,
                           name, baud, tty->baud);
    return true;
}

/* A USB gadget's port keeps the rate that it has, whichever is asked for. */
static bool has_no_rate(struct tty *tty)
{
    const uint32_t other = tty->saved_baud == 9600 ? 19200 : 9600;

    if (baud_get(tty->fd) != tty->saved_baud || !baud_set(tty->fd, other) ||
        baud_get(tty->fd) != tty->saved_baud)
        return false;
    tty->baud = 0;
    return true;
}

bool tty_configure(struct tty *tty, int fd, bool ours, const char *name,
                   const struct tty_options *options, struct problem *problem)
{
    struct termios taken;

    *tty = (struct tty){.fd = fd};
    if (tcgetattr(fd, &tty->saved) != 0)
        return problem_errno(problem, name);
    tty->baud = tty->saved_baud = baud_get(fd);
    if (ours) {
        /* Dropping DTR on close resets many boards. */
        tty->saved.c_cflag &= ~(tcflag_t)HUPCL;
        /* An echo would type the device's next words at its own prompt. */
        tty->saved.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
    }
    const struct termios wanted = make_raw(tty->saved, ours, options);

    /* No flush: some receivers prompt only once. */
    const bool applied = baud_keep_and_apply(fd, &wanted, tty->saved_baud);

    /* EINTR is for a job in the background, whose terminal is not its own. */
    tty->changed = applied || errno != EINTR;
    if (!applied || tcgetattr(fd, &taken) != 0)
        return problem_errno(problem, name);
    /* tcsetattr succeeds if any part of it did. */
    if (((taken.c_cflag ^ wanted.c_cflag) & frame_bits) != 0 ||
        taken.c_iflag != wanted.c_iflag ||
        ((taken.c_lflag ^ wanted.c_lflag) & raw_off) != 0 ||
        taken.c_oflag != wanted.c_oflag)
        return problem_set(problem, "%s: the driver refuses raw 8N1", name);
    if (((taken.c_cflag ^ wanted.c_cflag) & CRTSCTS) != 0)
        return problem_set(problem, "%s: the driver cannot turn RTS/CTS %s",
                           name, options->rtscts ? "on" : "off");
    tty->low_latency_set = driver_set_low_latency(fd, true);
    return options->baud == BAUD_KEEP ||
           tty_set_baud(tty, name, options->baud, problem) ||
           (options->baud_is_default && has_no_rate(tty));
}

bool tty_signal(const struct tty *tty, const char *name,
                enum line_control control, bool on, struct problem *problem)
{
    int bits = 0;

    /* A pty has none, though it would seem to take a break. */
    if (ioctl(tty->fd, TIOCMGET, &bits) != 0)
        return errno == ENOTTY || errno == EINVAL
                   ? problem_set(problem, "%s: this line has no modem lines",
                                 name)
                   : problem_errno(problem, name);
    bits = control == CONTROL_DTR ? TIOCM_DTR : TIOCM_RTS;
    if (control == CONTROL_BREAK) {
        if (tcsendbreak(tty->fd, 0) == 0)
            return true;
        return problem_errno(problem, name);
    }
    if ((on ? ioctl(tty->fd, TIOCMBIS, &bits)
            : ioctl(tty->fd, TIOCMBIC, &bits)) == 0)
        return true;
    return problem_errno(problem, name);
}

bool tty_obey_xoff(const struct tty *tty, bool on)
{
    struct termios settings;

    if (tcgetattr(tty->fd, &settings) != 0)
        return false;
    settings.c_iflag = on ? IGNBRK | IXON : IGNBRK;
    settings.c_cc[VSTART] = XON;
    settings.c_cc[VSTOP] = XOFF;
    return baud_keep_and_apply(tty->fd, &settings, tty->baud);
}

bool tty_is_held_by_cts(const struct tty *tty)
{
    struct termios settings;
    int bits = 0;

    return tcgetattr(tty->fd, &settings) == 0 &&
           (settings.c_cflag & CRTSCTS) != 0 &&
           ioctl(tty->fd, TIOCMGET, &bits) == 0 && (bits & TIOCM_CTS) == 0;
}

bool tty_restore(struct tty *tty)
{
    if (!tty->changed)
        return true;
    tty->changed = false;
    if (tty->low_latency_set)
        (void)driver_set_low_latency(tty->fd, false);
    if (!baud_keep_and_apply(tty->fd, &tty->saved, tty->saved_baud))
        return false;
    return tty->saved_baud == 0 || baud_get(tty->fd) == tty->saved_baud ||
           baud_set(tty->fd, tty->saved_baud);
}
