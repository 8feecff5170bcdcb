/* One hit on one chosen byte. */
#ifndef TESTS_FAULT_H
#define TESTS_FAULT_H

#include "common/common.h"

/* A byte, by the end that wrote it and how many that end wrote before it. */
struct spot {
    int end;
    uint64_t position;
};

struct fault {
    struct spot spot;
    enum hit hit;
    uint8_t value;
};

/*
 * Steps through every flip, the drop, and each control byte put in or over.
 * Returns false past the last.
 */
bool fault_nth(unsigned n, struct fault *fault);
/* The same for stalls, from 0.1 s to 17 s. */
bool fault_nth_stall(unsigned n, struct fault *fault);
void fault_print(const struct fault *fault, const char *writer);

#endif
