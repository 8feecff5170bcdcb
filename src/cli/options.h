/* The command line, as what the other three folders need to know. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "cli/scan.h"
#include "core/settings.h"

#define VERSION "1.0.0"
#define DAY (86400 * SECOND)
/* Four Cs 3 s apart, then ten NAKs 10 s apart. */
#define RECEIVE_WAIT (112 * SECOND)

enum {
    COMMAND_MAX = 1024,
    RETRIES_MAX = 10000
};

enum action {
    ACTION_NONE,
    ACTION_SEND,
    ACTION_RECEIVE,
    ACTION_HELP,
    ACTION_VERSION
};

enum existing {
    EXISTING_DEFAULT, /* replace one named FILE, and nothing in a batch */
    EXISTING_REPLACE,
    EXISTING_PROTECT,
    EXISTING_RENAME,
    EXISTING_APPEND
};

struct options {
    const char *program;
    enum action action;
    struct settings settings;
    uint8_t command[COMMAND_MAX];

    char **files;
    size_t file_count;
    const char *name;
    const char *directory;
    enum existing existing;
    bool text, strip;

    const char *line; /* NULL for standard input and output */
    uint32_t baud;    /* 0 to leave it as it is */
    bool rtscts;

    const char *trace;
    bool quiet, verbose, progress;

    /* Only the lrzsz names reach these. */
    bool lrzsz;
    bool keep_path, unlink_sent, lower_case, discard, two_stop_bits;
    micros startup_delay;
};

extern const struct flag native_flags[];

void options_init(struct options *options);
/* `words` follow the program's name. `is_line` finds the LINE of a batch. */
bool options_parse(struct options *options, char **words,
                   bool (*is_line)(const char *operand),
                   struct problem *problem);

#endif
