/*
 * scene [KEY=VALUE...] COMMAND OTHER
 *
 * Runs the xmodem COMMAND in virtual time against OTHER, which is a second
 * command or a script in the language of peer/script.h. Prints the program's
 * messages and then one line of results, and exits with the program's status.
 * COMMAND may also be "run" and the text of an xmodem(5) script.
 *
 * The keys are:
 *
 *   size=N       is the size of a file; give it once for each file.
 *   start=N      is where in the pattern the files begin.
 *   file=PATH    gives the contents of the file, in place of size.
 *   baud=N       is the line's rate, and hidden=1 hides it from the program.
 *   nominal=N    is a rate that the line claims in place of the true one.
 *   latency=MS   delays each byte.
 *   burst=MS     delivers bytes in batches at this interval, as USB does.
 *   noise=N      damages one byte in N at random, and seed=N sets the seed.
 *   echo=1       sends each end's own bytes back to it.
 *   opened=1     acts as if the program had opened the line itself.
 *   socket=1     makes the line a socket, and line=NAME gives it a name.
 *   keyboard=1   makes the line the user's own terminal.
 *   trace=1      prints a trace.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/result.h"
#include "job/report.h"
#include "peer/script.h"
#include "sim/party.h"
#include "sim/simline.h"

struct scene {
    struct model model;
    struct files files;
    bool traced, line_is_ours, keyboard;
    const char *line_name;
};

static bool has_key(const char *word, const char *key)
{
    return strncmp(word, key, strlen(key)) == 0;
}

static void take_key(struct scene *scene, const char *word)
{
    const char *equals = strchr(word, '=');
    const uint64_t value = equals == NULL ? 0 : strtoull(equals + 1, NULL, 10);
    struct model *model = &scene->model;

    if (has_key(word, "size=") && scene->files.count < PARTY_FILES_MAX)
        scene->files.sizes[scene->files.count++] = value;
    else if (has_key(word, "file=") && scene->files.count == 0)
        scene->files.sizes[scene->files.count++] = pattern_load(equals + 1);
    else if (has_key(word, "start="))
        scene->files.start = (size_t)value;
    else if (has_key(word, "baud="))
        model->baud = (uint32_t)value;
    else if (has_key(word, "hidden="))
        model->baud_hidden = value != 0;
    else if (has_key(word, "nominal="))
        model->nominal_baud = (uint32_t)value;
    else if (has_key(word, "opened="))
        scene->line_is_ours = value != 0;
    else if (has_key(word, "latency="))
        model->latency = (micros)value * MILLISECOND;
    else if (has_key(word, "burst="))
        model->burst = (micros)value * MILLISECOND;
    else if (has_key(word, "noise="))
        model->noise = (uint32_t)value;
    else if (has_key(word, "seed="))
        model->seed = value;
    else if (has_key(word, "echo="))
        model->echo = value != 0;
    else if (has_key(word, "keyboard="))
        scene->keyboard = value != 0;
    else if (has_key(word, "line="))
        scene->line_name = equals + 1;
    else if (has_key(word, "socket="))
        model->is_socket = value != 0;
    else if (has_key(word, "trace="))
        scene->traced = value != 0;
    else
        die("scene: what is '%s'?", word);
}

static void describe_receiver(const struct party *receiver)
{
    printf(" file=%s kept=%s stored=%" PRIu64 " name=%s",
           party_has_all(receiver) ? "whole" : "partial",
           receiver->committed == receiver->files.count ? "yes" : "no",
           receiver->offset, receiver->name);
}

int main(int argc, char **argv)
{
    static struct scene scene = {.model = {.baud = 115200, .limit = 30 * DAY}};
    static struct party program;
    static struct party other;
    static struct report report;
    static struct console console;
    static struct sim_result result;

    if (argc < 4)
        die("usage: scene size=N [KEY=VALUE...] COMMAND OTHER");
    for (int i = 1; i < argc - 2; i++)
        take_key(&scene, argv[i]);
    struct peer_script script = {.text = argv[argc - 1],
                                 .data = pattern() + scene.files.start,
                                 .data_size = (size_t)scene.files.sizes[0]};
    struct sim_end ends[2] = {{.run = party_run, .context = &program},
                              {.run = script_run, .context = &script}};
    const bool scripted =
        !has_key(script.text, "receive") && !has_key(script.text, "send");
    const bool sending =
        has_key(argv[argc - 2], "send") || has_key(argv[argc - 2], "paste");

    party_init(&program, argv[argc - 2], &scene.files);
    program.command.plan.line.name = scene.line_name;
    for (size_t i = 0; i < program.command.plan.step_count; i++) {
        struct settings *settings = &program.command.plan.steps[i].settings;

        settings->line_is_ours = scene.line_is_ours;
        settings->is_own_terminal = scene.keyboard;
    }
    if (!scripted) {
        party_init(&other, script.text, &scene.files);
        ends[1] = (struct sim_end){.run = party_run, .context = &other};
    }
    console_init(&console, "xmodem", false);
    party_report_to(&program, &report, &console);
    if (scene.traced)
        trace_start(&program.trace, fdopen(dup(STDERR_FILENO), "w"), SIM_EPOCH);

    sim_run(&scene.model, ends, &result);
    const enum status status = status_of(program.result);

    party_conclude(&program, scene.model.baud, SIM_EPOCH + ends[0].finished);
    printf("ms=%" PRId64 " unread=%zu unheard=%zu retries=%" PRIu64
           " counted=%" PRIu64,
           ends[0].finished / MILLISECOND, ends[0].unread, ends[1].unread,
           report.facts.counts.retries, report.facts.counts.batch_bytes);
    if (!scripted)
        printf(" other=%d", status_of(other.result));
    if (!scripted || !sending)
        describe_receiver(sending ? &other : &program);
    printf("\n");
    return result.runaway ? HELPER_FAILED : (int)status;
}
