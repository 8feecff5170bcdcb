/*
 * Reads a script, checks that it is text, and parses it line by line into the
 * steps of the plan.
 */
#include "cli/script/script.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/ascii.h"
#include "core/encoding.h"

enum {
    SCRIPT_SIZE_MAX = 1 << 20,
    SCRIPT_LINE_MAX = 1 << 14
};

/*
 * Refuses a script that is UTF-16, contains a stray control character, or is
 * too large. For a control character, problem->line is left at the line that
 * contains it.
 */
static bool check_is_text(const uint8_t *text, size_t size,
                          struct problem *problem)
{
    if (is_utf16(text, size))
        return problem_misuse(problem,
                              "this is UTF-16; save the script as UTF-8");
    for (size_t i = 0; i < size; i++) {
        const bool follows_cr = i > 0 && text[i - 1] == '\r';

        problem->line +=
            text[i] == '\r' || (text[i] == '\n' && !follows_cr) ? 1 : 0;
        if (text[i] < ' ' && !is_text(text[i]))
            return problem_misuse(problem,
                                  "byte 0x%02x is not text, so this is no "
                                  "script; to send a file, use 'xmodem send'",
                                  text[i]);
    }
    problem->line = 1;
    if (size <= SCRIPT_SIZE_MAX)
        return true;
    return problem_misuse(problem,
                          "over %d KiB, which is too large for a script; to "
                          "send a file, use 'xmodem send'",
                          SCRIPT_SIZE_MAX / 1024);
}

static bool parse_line(struct command *command, struct text line,
                       struct problem *problem)
{
    struct step step = command->defaults;
    struct words words;

    if (line.length > SCRIPT_LINE_MAX)
        return problem_misuse(problem, "the line is longer than %d bytes",
                              SCRIPT_LINE_MAX);
    if (!words_split(&words, line, &command->arena, problem))
        return false;
    step.script_line = problem->line;
    step.words = words.written;
    return words.count == 0 || steps_add(command, step, &words, problem);
}

bool script_parse(struct command *command, struct text text,
                  struct problem *problem)
{
    const uint8_t *bytes = text.bytes;
    size_t size = text.length;

    problem->script = command->plan.script;
    problem->line = 1;
    if (size > 0 && bytes[size - 1] == CPM_EOF)
        /* DOS editors end a file with ^Z. */
        size--;
    if (!check_is_text(bytes, size, problem))
        return false;
    for (size_t start = 0; start < size; problem->line++) {
        if (size - start >= 3 && memcmp(bytes + start, UTF8_BOM, 3) == 0)
            start += 3;
        size_t end = start;

        while (end < size && bytes[end] != '\n' && bytes[end] != '\r')
            end++;
        if (end > start &&
            !parse_line(command, (struct text){bytes + start, end - start},
                        problem))
            return false;
        start =
            end +
            (size - end >= 2 && memcmp(bytes + end, "\r\n", 2) == 0 ? 2 : 1);
    }
    problem->line = 1;
    if (command->plan.step_count == 0)
        return problem_misuse(problem, "the script has no steps");
    problem->script = NULL;
    return true;
}

/*
 * Reads until the end of the file or until the buffer is full, but stops early
 * after a NUL, which no script contains. Returns the size, or -1 on an error.
 */
static ssize_t read_all(int fd, uint8_t *text, size_t capacity)
{
    size_t size = 0;

    while (size < capacity) {
        const ssize_t got = read(fd, text + size, capacity - size);

        if (got < 0)
            return -1;
        size += (size_t)got;
        if (got == 0 || memchr(text + size - got, '\0', (size_t)got) != NULL)
            break;
    }
    return (ssize_t)size;
}

/*
 * Returns whether `name` refers to a line, and so cannot be a script. The name
 * is not opened to find out, because opening a serial port may reset the board.
 */
static bool is_port_name(const char *name)
{
    struct stat info;

    return line_is_network(name) ||
           (stat(name, &info) == 0 &&
            (S_ISCHR(info.st_mode) || S_ISSOCK(info.st_mode)) &&
            strstr(name, "/dev/stdin") != name &&
            strcmp(name, "/dev/null") != 0);
}

bool script_load(struct command *command, struct problem *problem)
{
    const char *name = command->plan.script;
    const bool standard = file_is_standard(name);

    if (is_port_name(name))
        return problem_misuse(
            problem, "%s: a line, not a script; the order is SCRIPT LINE",
            name);
    uint8_t *text =
        arena_allocate(&command->arena, SCRIPT_SIZE_MAX + 2, problem);

    if (text == NULL)
        return false;
    const int fd = standard ? STDIN_FILENO : open(name, O_RDONLY | O_NOCTTY);
    const ssize_t size = fd < 0 ? -1 : read_all(fd, text, SCRIPT_SIZE_MAX + 2);

    if (size < 0)
        problem_errno(problem, standard ? "standard input" : name);
    if (fd >= 0 && !standard)
        (void)close(fd);
    return size >= 0 &&
           script_parse(command, (struct text){text, (size_t)size}, problem);
}
