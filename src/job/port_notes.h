/* What a line, and not its bytes, shows to be wrong. */
#ifndef JOB_PORT_NOTES_H
#define JOB_PORT_NOTES_H

#include "line/line.h"
#include "plan.h"
#include "report/report.h"

/* Warns of options that cannot work on it. */
void port_notes_warn(const struct line *line, const struct plan *plan,
                     struct console *console);
/* After a failure, while the line is still open. */
void port_notes_take(const struct line *line, struct report *report);

#endif
