/* Fuzzes the receivers. transfer.c describes the input. */
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_transfer(false, data, size);
    return 0;
}
