/* Configures a tty through termios, and controls its rate and modem lines. */
#include "line/tty.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "line/baud.h"
#include "line/driver.h"

/*
 * These control flags are checked after the settings are applied. CREAD and the
 * input flag IGNBRK are not, since Cygwin's tcgetattr() never returns them.
 */
static const tcflag_t frame_bits = CSIZE | PARENB | CSTOPB;
/*
 * Raw mode clears these local flags. No others are checked afterwards, because
 * the kernel sets PENDIN by itself.
 */
static const tcflag_t cooked_flags = ECHO | ECHONL | ICANON | ISIG | IEXTEN;

static struct termios make_raw(struct termios settings, bool ours,
                               const struct tty_options *options)
{
    /*
     * Blocks contain XON, XOFF and 0xff, so the driver must not act on any
     * input byte. INPCK stays off as well: it would help only transfers that
     * use the checksum, and it makes Linux drop bytes from counterfeit CP2102
     * adapters.
     */
    settings.c_iflag = IGNBRK;
    settings.c_oflag &= ~(tcflag_t)OPOST;
    settings.c_lflag &= ~cooked_flags;
    /* An inherited tty keeps its stop bits and its carrier detection. */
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

static bool set_baud(struct tty *tty, uint32_t baud)
{
    if (!baud_set(tty->fd, baud))
        return problem_set(tty->problem, "%s: cannot run at %" PRIu32 " baud%s",
                           tty->name, baud,
                           errno == ENOTSUP
                               ? "; this build knows only the standard rates"
                               : "");
    tty->baud = baud_get(tty->fd);
    if (!baud_is_close(tty->baud, baud))
        return problem_set(tty->problem,
                           "%s: cannot run at %" PRIu32
                           " baud; the driver chose %" PRIu32,
                           tty->name, baud, tty->baud);
    return true;
}

/*
 * Returns whether the port ignores every change of rate, as a USB gadget's port
 * does. A second, common rate is tried to make sure.
 */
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
    struct termios actual;

    *tty = (struct tty){.fd = fd, .name = name, .problem = problem};
    if (tcgetattr(fd, &tty->saved) != 0)
        return problem_errno(problem, name);
    tty->baud = tty->saved_baud = baud_get(fd);
    if (ours) {
        /* Dropping DTR on close resets many boards, so HUPCL is left off. */
        tty->saved.c_cflag &= ~(tcflag_t)HUPCL;
        /*
         * Echo is left off too, or the tty would send the device's next output
         * back to the device's own prompt.
         */
        tty->saved.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
    }
    const struct termios wanted = make_raw(tty->saved, ours, options);

    /* Waiting input is not flushed, because some receivers prompt only once. */
    const bool applied = baud_keep_and_apply(fd, &wanted, tty->saved_baud);

    /*
     * EINTR means that we are a background job and were not allowed to change
     * the terminal. Its settings belong to another job and must not be
     * restored.
     */
    tty->changed = applied || errno != EINTR;
    if (!applied || tcgetattr(fd, &actual) != 0)
        return problem_errno(problem, name);
    /* tcsetattr() succeeds if any one change was made, so check them all. */
    if (((actual.c_cflag ^ wanted.c_cflag) & frame_bits) != 0 ||
        (actual.c_iflag | IGNBRK) != wanted.c_iflag ||
        ((actual.c_lflag ^ wanted.c_lflag) & cooked_flags) != 0 ||
        actual.c_oflag != wanted.c_oflag)
        return problem_set(problem, "%s: the driver refuses raw 8N1", name);
    if (((actual.c_cflag ^ wanted.c_cflag) & CRTSCTS) != 0)
        return problem_set(problem, "%s: the driver cannot turn RTS/CTS %s",
                           name, options->rtscts ? "on" : "off");
    tty->low_latency_set = driver_set_low_latency(fd, true);
    return options->baud == BAUD_KEEP || set_baud(tty, options->baud) ||
           (options->baud_is_default && has_no_rate(tty));
}

/* Sets DTR or RTS, or sends a break. */
static bool control_modem_line(const struct tty *tty, enum line_control control,
                               bool on)
{
    int bits = 0;

    /*
     * A pty has no modem lines, so it fails here. Without this test it would
     * appear to accept a break.
     */
    if (ioctl(tty->fd, TIOCMGET, &bits) != 0)
        return false;
    if (control == CONTROL_BREAK)
        return tcsendbreak(tty->fd, 0) == 0;
    bits = control == CONTROL_DTR ? TIOCM_DTR : TIOCM_RTS;
    return (on ? ioctl(tty->fd, TIOCMBIS, &bits)
               : ioctl(tty->fd, TIOCMBIC, &bits)) == 0;
}

bool tty_control(struct tty *tty, enum line_control control, uint32_t value)
{
    if (control == CONTROL_BAUD)
        return set_baud(tty, value);
    if (control_modem_line(tty, control, value != 0))
        return true;
    if (errno == ENOTTY || errno == EINVAL)
        return problem_set(tty->problem, "%s: this line has no modem lines",
                           tty->name);
    return problem_errno(tty->problem, tty->name);
}

/*
 * A pty is recognized by having no modem lines. A USB gadget's port has none
 * either, so that port is recognized by its name.
 */
bool tty_is_serial_port(const struct tty *tty)
{
    const char *name = ttyname(tty->fd);
    int bits = 0;

    return ioctl(tty->fd, TIOCMGET, &bits) == 0 ||
           (name != NULL && strstr(name, "/ttyGS") != NULL);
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
