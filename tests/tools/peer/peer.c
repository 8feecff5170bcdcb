/*
 * peer SCRIPT [DATA [LINE]]
 *
 * Plays SCRIPT on the real line LINE, or on standard input and output. DATA is
 * the file whose bytes fill the script's blocks. script.h has the language.
 */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/common.h"
#include "line/line.h"
#include "peer/script.h"

static struct line line;

int main(int argc, char **argv)
{
    static uint8_t data[1 << 20];
    static struct problem problem;
    struct peer_script script = {.data = data};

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
    script_run(&script, &line.link);
    (void)line_close(&line, true);
    return EXIT_SUCCESS;
}
