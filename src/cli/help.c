/* --help and --version, on standard output. */
#include "cli/options.h"

#include <stdio.h>
#include <string.h>

enum {
    HELP_COLUMN = 25
};

static const char usage[] =
    "usage: xmodem send          [options] FILE    [LINE]\n"
    "       xmodem receive       [options] FILE    [LINE]\n"
    "       xmodem send    -y|-z [options] FILE... [LINE]\n"
    "       xmodem receive -y|-z [options]         [LINE]\n"
    "       xmodem paste         [options] FILE    [LINE]\n"
    "       xmodem capture       [options] FILE    [LINE]\n"
    "       xmodem run           [options] SCRIPT  [LINE]\n"
    "\n"
    "paste types FILE at the device, and capture stores what it prints.\n"
    "LINE is a tty, tcp:HOST:PORT, telnet:HOST:PORT or unix:PATH. Without\n"
    "it, the line is standard input and output. With it, FILE or SCRIPT may\n"
    "be - for those. recv is receive. A SCRIPT has a step on each line:\n";

static const char examples[] =
    "\n"
    "examples:\n"
    "  xmodem send -k fw.bin /dev/ttyUSB0\n"
    "  xmodem send -y -c loady fw.bin /dev/ttyUSB0\n"
    "  xmodem receive -b 9600 --strip dump.bin /dev/ttyUSB0\n"
    "\n"
    "status: 0 delivered, 1 failed, 2 usage, 3 file or line error, or a file\n"
    "skipped here, 4 no other side, 5 cancelled or skipped by the other side,\n"
    "6 end not confirmed, 7 a text did not come, or a --fail text did.\n"
    "See xmodem(1), xmodem(5) for scripts, and xmodem(7) for devices.\n";

static void print_option(const struct option *option)
{
    int width = option->letter != 0 ? printf("  -%c, ", option->letter)
                                    : printf("      ");

    width += printf("--%s", option->name);
    if (option->value != NULL)
        width += printf(" %s", option->value);
    for (const char *line = option->help; *line != '\0'; width = 0) {
        const int length = (int)strcspn(line, "\n");

        printf("%*s%.*s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "",
               length, line);
        line += length + (line[length] == '\n' ? 1 : 0);
    }
}

void help_print_options(const struct option *table, unsigned suits)
{
    for (const struct option *option = table; option->name != NULL; option++) {
        if (option->suits == 0)
            printf("\n%s:\n", option->help);
        else if (option->help != NULL && (option->suits & suits) != 0)
            print_option(option);
    }
}

void help_print(const char *program)
{
    (void)program;
    printf("%s", usage);
    for (const struct step_type *row = step_types; row->verb != NULL; row++)
        printf("  %s%s%s\n", row->verb, row->usage[0] != '\0' ? " " : "",
               row->usage);
    help_print_options(option_table, FOR_ALL);
    printf("%s", examples);
}

void help_print_version(const char *program)
{
    printf("%s %s\n", program, VERSION);
}
