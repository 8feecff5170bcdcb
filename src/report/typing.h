/* Notices when a device misses the start of what is typed, by its echo. */
#ifndef REPORT_TYPING_H
#define REPORT_TYPING_H

#include "core/dialog.h"

struct typing {
    struct text typed; /* without its CR; empty once the echo has been judged */
    uint8_t
        line[TEXT_MAX]; /* the end of the line that the device is printing */
    size_t length;
    bool start_lost;
};

/* The typed text must outlast the watch, as a step's does. */
void typing_note(struct typing *typing, const struct event *event);

#endif
