/*
 * Finds the causes of a failure that show in the state of the line itself,
 * rather than in the bytes that crossed it.
 */
#ifndef LINE_FAULTS_H
#define LINE_FAULTS_H

/* Each field holds a sentence for the user, or is empty. */
struct line_faults {
    /* This message describes a fault of the port or the telnet server. */
    char port[256];
    /* This message names another process that has the port open for reading. */
    char reader[256];
};

struct line;

/* Looks for faults. Call this after a failure, while the line is still open. */
struct line_faults faults_find(const struct line *line);

#endif
