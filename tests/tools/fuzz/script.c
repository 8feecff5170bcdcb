/* Fuzzes the parser of xmodem(5) scripts. */
#include <stdlib.h>

#include "cli/script/script.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct problem problem;
    struct command command = {
        .defaults = command_default_step(),
        .plan = {.script = "script", .line = {.name = "line"}}};
    const struct plan *plan = &command.plan;
    const bool parsed =
        script_parse(&command, (struct text){data, size}, &problem);

    /* A valid script must have steps, and an error must name its line. */
    if (parsed ? plan->step_count == 0
               : problem.script == NULL || problem.line == 0)
        abort();
    for (size_t i = 0; parsed && i < plan->step_count; i++)
        if (plan->steps[i].dialog.typed.length > TEXT_MAX ||
            plan->steps[i].dialog.awaited.length > TEXT_MAX)
            abort();
    command_free(&command);
    return 0;
}
