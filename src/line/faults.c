/*
 * Checks a line after a failure for a server that does not speak telnet, a low
 * CTS, a rate that the UART cannot produce, and a competing reader.
 */
#include "line/faults.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

#include "line/driver.h"
#include "line/line.h"
#include "line/process.h"

struct line_faults faults_find(const struct line *line)
{
    const struct tty *tty = &line->ttys[0];
    struct line_faults faults = {"", ""};
    struct process reader;
    struct stat port;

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
    /*
     * The user's own terminal is not checked for other readers, because every
     * program in a pipeline shares it.
     */
    if (!line_is_keyboard(line) && fstat(tty->fd, &port) == 0 &&
        process_find(port.st_rdev, PROCESS_READS, &reader))
        (void)snprintf(faults.reader, sizeof faults.reader,
                       "%s (process %ld) has the port open too, and may be "
                       "taking the device's bytes; stop it",
                       reader.name, reader.pid);
    return faults;
}
