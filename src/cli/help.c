/* --help and --version, on standard output. */
#include "cli/verbs.h"

#include <stdio.h>
#include <string.h>

#include "cli/lrzsz/lrzsz.h"
#include "cli/lrzsz/option_table.h"
#include "cli/option_table.h"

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

static void print_flag(const struct flag *flag)
{
    int width =
        flag->letter != 0 ? printf("  -%c, ", flag->letter) : printf("      ");

    width += printf("--%s", flag->name);
    if (flag->value != NULL)
        width += printf(" %s", flag->value);
    for (const char *line = flag->help; *line != '\0'; width = 0) {
        const int length = (int)strcspn(line, "\n");

        printf("%*s%.*s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "",
               length, line);
        line += length + (line[length] == '\n' ? 1 : 0);
    }
}

static void print_native(void)
{
    printf("%s", usage);
    for (enum step_kind kind = 0; kind < STEP_KINDS; kind++) {
        const struct step_type *step = step_type(kind);

        printf("  %s%s%s\n", step->verb, step->operands[0] != '\0' ? " " : "",
               step->operands);
    }
    for (const struct flag *flag = option_table; flag->name != NULL; flag++) {
        if (flag->suits == 0)
            printf("\n%s:\n", flag->help);
        else
            print_flag(flag);
    }
    printf("%s", examples);
}

static void print_lrzsz(const char *program)
{
    const unsigned suits = lrzsz_side(program);

    printf("usage: %s [options] %s\n\n", program,
           suits == FOR_SEND ? "FILE..." : "[FILE, if XMODEM]");
    for (const struct flag *flag = lrzsz_flags; flag->name != NULL; flag++)
        if (flag->help != NULL && (flag->suits & suits) != 0)
            print_flag(flag);
    printf(
        "\nThis is xmodem, with the options of lrzsz. See xmodem-lrzsz(1).\n");
}

bool help_print(const struct command *command, struct problem *problem)
{
    const struct report_options *report = &command->plan.report;

    if (command->action == ACTION_VERSION)
        printf(report->lrzsz ? "%s (xmodem) %s\n" : "%s %s\n", report->program,
               VERSION);
    else if (report->lrzsz)
        print_lrzsz(report->program);
    else
        print_native();
    if ((fflush(stdout) == 0 && !ferror(stdout)))
        return true;
    return problem_errno(problem, "standard output");
}
