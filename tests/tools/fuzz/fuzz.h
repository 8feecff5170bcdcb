/* Declares the functions that the libFuzzer targets share. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Runs one end of a transfer against the bytes and pauses in `data`. */
void fuzz_transfer(bool sending, const uint8_t *data, size_t size);

#endif
