/* What a line itself, and not its bytes, shows to be wrong. */
#ifndef LINE_FAULTS_H
#define LINE_FAULTS_H

/* Each is a sentence, or empty. */
struct line_faults {
    char port[256];
    char reader[256]; /* another process that has it open */
};

struct line;

/* After a failure, while the line is still open. */
struct line_faults faults_find(const struct line *line);

#endif
