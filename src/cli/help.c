#include "cli/help.h"

#include <stdio.h>

#include "cli/lrzsz.h"

enum {
    HELP_COLUMN = 25
};

static const char usage[] =
    "usage: xmodem send       [options] FILE    [LINE]\n"
    "       xmodem receive    [options] FILE    [LINE]\n"
    "       xmodem send    -y [options] FILE... [LINE]\n"
    "       xmodem receive -y [options]         [LINE]\n"
    "\n"
    "LINE is a tty or tcp:HOST:PORT. Without it, the line is standard input "
    "and\n"
    "output. With it, FILE may be - for standard input or output. recv is "
    "receive.\n"
    "\n";

static const char examples[] =
    "\n"
    "examples:\n"
    "  xmodem send -k fw.bin /dev/ttyUSB0\n"
    "  xmodem send -y -c loady fw.bin /dev/ttyUSB0\n"
    "  xmodem receive -b 9600 --strip dump.bin /dev/ttyUSB0\n"
    "\n"
    "status: 0 delivered, 1 failed, 2 usage, 3 file or line error, 4 no other\n"
    "side, 5 cancelled, 6 end not confirmed. See xmodem(1) and xmodem(7).\n";

static void print_flags(const struct flag *flags, enum side side)
{
    for (const struct flag *flag = flags; flag->name != NULL; flag++) {
        if (flag->help == NULL || (flag->side & side) == 0)
            continue;
        int width = flag->letter != 0 ? printf("  -%c, ", flag->letter)
                                      : printf("      ");

        width += printf("--%s", flag->name);
        if (flag->value != NULL)
            width += printf(" %s", flag->value);
        printf("%*s%s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "",
               flag->help);
    }
}

bool help_print(const struct options *options)
{
    if (options->action == ACTION_VERSION) {
        printf(options->lrzsz ? "%s (xmodem) %s\n" : "%s %s\n",
               options->program, VERSION);
    } else if (options->lrzsz) {
        const enum side side = lrzsz_side(options->program);

        printf("usage: %s [options] %s\n\n", options->program,
               side == FOR_SEND ? "FILE..." : "[FILE]");
        print_flags(lrzsz_flags, side);
        printf("\nThis is xmodem(1) with the options of lrzsz. It has no "
               "ZMODEM.\n");
    } else {
        printf("%s", usage);
        print_flags(native_flags, FOR_BOTH);
        printf("%s", examples);
    }
    return fflush(stdout) == 0 && !ferror(stdout);
}
