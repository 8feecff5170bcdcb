/* Describes a fault, which is one kind of damage to one chosen byte. */
#ifndef TESTS_FAULT_H
#define TESTS_FAULT_H

#include "common/common.h"

/*
 * Identifies a byte by the end that wrote it, and by the number of bytes that
 * this end had written before it.
 */
struct spot {
    int end;
    uint64_t position;
};

struct fault {
    struct spot spot;
    enum hit hit;
    uint8_t value; /* enum hit explains what this means for each kind. */
};

/*
 * Sets the hit and value of `fault` to those of fault number n. The list has
 * each bit flip, the drop, and each control byte both inserted and substituted.
 * Returns false if n is past the end of the list.
 */
bool fault_nth(unsigned n, struct fault *fault);
/* Works like fault_nth(), but lists stalls from 0.1 s to 17 s. */
bool fault_nth_stall(unsigned n, struct fault *fault);
void fault_print(const struct fault *fault, const char *writer);

#endif
