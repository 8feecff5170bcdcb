/*
 * peer SCRIPT [DATA [LINE]]
 *
 * Plays a script on a real line, or on standard input and output.
 */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/common.h"
#include "line/line.h"
#include "line/wait.h"
#include "peer/script.h"

static struct line line;

static enum link_status read_or_sleep(void *context, uint8_t *bytes,
                                      size_t capacity, size_t *moved,
                                      micros deadline)
{
    if (capacity == 0)
        return wait_for(NO_FD, false, deadline);
    return line.link.read(context, bytes, capacity, moved, deadline);
}

int main(int argc, char **argv)
{
    static uint8_t data[1 << 20];
    static struct problem problem;
    struct script script = {.data = data};

    if (argc < 2)
        die("usage: peer SCRIPT [DATA [LINE]]");
    script.text = argv[1];
    if (argc > 2) {
        FILE *file = fopen(argv[2], "rb");

        if (file == NULL)
            die("peer: cannot open %s", argv[2]);
        script.data_size = fread(data, 1, sizeof data, file);
        (void)fclose(file);
    }
    const struct line_options options = {.name = argc > 3 ? argv[3] : NULL,
                                         .connect_wait = 10 * SECOND};

    if (signal(SIGPIPE, SIG_IGN) == SIG_ERR ||
        !line_open(&line, &options, &problem))
        die("peer: %s", problem.text);
    struct link link = line.link;

    link.read = read_or_sleep;
    script_run(&script, &link);
    (void)line_close(&line, true);
    return EXIT_SUCCESS;
}
