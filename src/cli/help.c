/* Prints the text of --help and --version on standard output. */
#include "cli/options.h"

#include <stdio.h>
#include <string.h>

enum {
    HELP_COLUMN = 25
};

/* A paragraph is printed only if the help covers at least one of its verbs. */
struct paragraph {
    unsigned verbs;
    const char *text;
};

static const struct paragraph synopses[] = {
    {FOR_SEND, "xmodem send          [options] FILE    [LINE]"},
    {FOR_RECEIVE, "xmodem receive       [options] FILE    [LINE]"},
    {FOR_SEND, "xmodem send    -y|-z [options] FILE... [LINE]"},
    {FOR_RECEIVE, "xmodem receive -y|-z [options]         [LINE]"},
    {FOR_PASTE, "xmodem paste         [options] FILE    [LINE]"},
    {FOR_CAPTURE, "xmodem capture       [options] FILE    [LINE]"},
    {FOR_RUN, "xmodem run           [options] SCRIPT  [LINE]"},
    {0},
};

static const struct paragraph descriptions[] = {
    {FOR_SEND, "send sends with XMODEM, or with YMODEM (-y) or ZMODEM (-z)."},
    {FOR_RECEIVE,
     "receive, or recv, receives with XMODEM, YMODEM (-y) or ZMODEM (-z)."},
    {FOR_PASTE, "paste types FILE at a device that has no transfer protocol."},
    {FOR_CAPTURE, "capture stores what the device prints."},
    {FOR_RUN,
     "run does a whole job from a script, which has one step on each line."},
    {FOR_ALL,
     "LINE is a tty, tcp:HOST:PORT, telnet:HOST:PORT or unix:PATH. Without\n"
     "a LINE, xmodem talks to the device on standard input and output."},
    {FOR_STEPS,
     "If LINE is given, a FILE of - means standard input or output."},
    {FOR_RUN, "If LINE is given, a SCRIPT of - means standard input."},
    {0},
};

static const struct paragraph examples[] = {
    {FOR_SEND, "xmodem send -k fw.bin /dev/ttyUSB0"},
    {FOR_SEND, "xmodem send -y -c loady fw.bin /dev/ttyUSB0"},
    {FOR_RECEIVE, "xmodem receive -b 9600 --strip dump.bin /dev/ttyUSB0"},
    {FOR_PASTE, "xmodem paste --prompt '# ' setup.sh /dev/ttyUSB0"},
    {FOR_CAPTURE,
     "xmodem capture -c 'show run' --until 'router#' run.txt /dev/ttyUSB0"},
    {FOR_RUN, "xmodem run flash.txt /dev/ttyUSB0"},
    {0},
};

static const struct paragraph statuses[] = {
    {FOR_ALL, "0  All went well."},
    {FOR_ALL, "1  The job failed after it had started."},
    {FOR_ALL, "2  The command line or the script is wrong."},
    {FOR_ALL, "3  A file or the line gave an error, or we skipped a file."},
    {FOR_ALL & ~FOR_PASTE, "4  The other side never started."},
    {FOR_TRANSFERS | FOR_RUN,
     "5  The other side cancelled, or turned a file down."},
    {FOR_TRANSFERS | FOR_RUN,
     "6  The file is probably whole, but that was not confirmed."},
    {FOR_PASTE | FOR_CAPTURE | FOR_RUN,
     "7  An awaited text did not come, or a --fail text did."},
    {0},
};

static void print_paragraphs(const struct paragraph *rows, unsigned verbs,
                             const char *first_indent, const char *indent)
{
    for (; rows->text != NULL; rows++) {
        if ((rows->verbs & verbs) != 0) {
            printf("%s%s\n", first_indent, rows->text);
            first_indent = indent;
        }
    }
}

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

void help_print_options(const struct option *table, unsigned verbs)
{
    const char *heading = NULL;

    for (const struct option *option = table; option->name != NULL; option++) {
        if (option->scope == 0)
            heading = option->help;
        if (option->help == NULL ||
            (option->scope & verbs & ~option->ignored_by) == 0)
            continue;
        if (heading != NULL)
            printf("\n%s:\n", heading);
        heading = NULL;
        print_option(option);
    }
}

void help_print(const char *program, unsigned verbs)
{
    (void)program;
    print_paragraphs(synopses, verbs, "usage: ", "       ");
    printf("\n");
    print_paragraphs(descriptions, verbs, "", "");
    if ((verbs & FOR_RUN) != 0) {
        printf("\nsteps:\n");
        for (const struct step_type *row = step_types; row->verb != NULL; row++)
            printf("  %s%s%s\n", row->verb, row->usage[0] != '\0' ? " " : "",
                   row->usage);
    }
    help_print_options(option_table, verbs);
    print_paragraphs(examples, verbs, "\nexamples:\n  ", "  ");
    print_paragraphs(statuses, verbs, "\nexit status:\n  ", "  ");
    printf(
        "\nSee xmodem(1), xmodem(5) for scripts, and xmodem(7) for devices.\n");
}

void help_print_version(const char *program, unsigned verbs)
{
    (void)verbs;
    printf("%s %s\n", program, VERSION);
}
