#include "job/port_notes.h"

#include <inttypes.h>

#include "line/driver.h"
#include "line/port.h"

void port_notes_warn(const struct line *line, const struct plan *plan,
                     struct console *console)
{
    const struct tty_options *wanted = &plan->line.tty;

    if (line->has_port)
        return;
    if (wanted->rtscts)
        console_say(console, "warning: --rtscts has no effect on %s; %s",
                    line->name, line_port_hint(line));
    if (wanted->baud != BAUD_KEEP && !wanted->baud_is_default && line->ours &&
        !plan->report.quiet && !plan->paces)
        console_say(console,
                    "warning: -b only tells how long blocks take on %s; %s",
                    line->name, line_port_hint(line));
}

void port_notes_take(const struct line *line, struct report *report)
{
    const struct tty *tty = &line->ttys[0];
    struct other_reader reader;
    struct port_notes notes = {"", ""};

    if (line_is_telnet(line->name) && !telnet_was_answered(&line->telnet))
        report_port_notes(
            report,
            &(struct port_notes){.port = "the server never answered telnet's "
                                         "requests, so it may be a raw port; "
                                         "use tcp: in place of telnet:"});
    if (!tty->changed)
        return;
    const uint32_t true_baud = driver_true_baud(tty->fd, tty->baud);

    if (tty_is_held_by_cts(tty))
        (void)snprintf(notes.port, NOTE_MAX,
                       "CTS is low, so hardware flow control lets nothing out; "
                       "wire CTS to the device's RTS, or %s",
                       line->ours ? "leave out --rtscts"
                                  : "turn it off (stty -crtscts)");
    else if (!baud_is_close(true_baud, tty->baud))
        (void)snprintf(notes.port, NOTE_MAX,
                       "this UART's clock cannot make %" PRIu32
                       " baud, so it really runs at %" PRIu32
                       "; use another rate, or a USB adapter",
                       tty->baud, true_baud);
    /* Every program in a pipeline shares the user's own terminal. */
    if (!line_is_keyboard(line) && readers_find(tty->fd, &reader))
        (void)snprintf(notes.reader, NOTE_MAX,
                       "%s (process %ld) has the port open too, and may be "
                       "taking the device's bytes; stop it",
                       reader.name, reader.pid);
    report_port_notes(report, &notes);
}
