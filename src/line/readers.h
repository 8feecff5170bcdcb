/* Finds another process that reads a tty. Only Linux's /proc shows that. */
#ifndef LINE_READERS_H
#define LINE_READERS_H

#include <stdbool.h>

struct other_reader {
    long pid;
    char name[32];
};

bool readers_find(int fd, struct other_reader *reader);

#endif
