#include "cli/command.h"

#include "core/ascii.h"
#include "core/zmodem/zmodem.h"

#define SEND_WAIT (60 * SECOND)
/* Four Cs 3 s apart, then ten NAKs 10 s apart. */
#define RECEIVE_WAIT (112 * SECOND)
#define TIMEOUT (10 * SECOND)

enum {
    RETRIES = 10
};

struct step *command_init(struct command *command, const char *program)
{
    struct step *transfer = &command->steps[1];

    *command = (struct command){.plan = {.report = {.program = program},
                                         .steps = transfer,
                                         .step_count = 1}};
    transfer->settings = (struct settings){.pad = CPM_EOF,
                                           .keep = SIZE_UNKNOWN,
                                           .timeout = TIMEOUT,
                                           .retries = RETRIES};
    return transfer;
}

void command_set_kind(struct step *step, enum step_kind kind)
{
    step->kind = kind;
    step->settings.wait = kind == STEP_RECEIVE ? RECEIVE_WAIT : SEND_WAIT;
}

void command_fit_files(struct step *step)
{
    const struct zmodem_settings *zmodem = &step->settings.zmodem;

    step->files.may_go_back = step->files.gathers_writes = zmodem->used;
    if (zmodem->used && !zmodem->unannounced) {
        step->files.size_optional = true;
        step->files.size_max = ZMODEM_SIZE_MAX;
    }
}
