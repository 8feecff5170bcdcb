#include <stdlib.h>

#include "cli/script/script.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct problem problem;
    struct script script = {.name = "script"};
    const bool parsed = script_parse(&script, data, size, &problem);

    /* A script has steps, and an error has a place. */
    if (parsed ? script.step_count == 0
               : problem.script == NULL || problem.line == 0)
        abort();
    for (size_t i = 0; parsed && i < script.step_count; i++)
        if (script.steps[i].text.length > TEXT_MAX ||
            script.steps[i].expectation.wanted.length > TEXT_MAX)
            abort();
    script_free(&script);
    return 0;
}
